package site_test

import (
	"context"
	"fmt"
	"log"

	"github.com/terrafwi/terrafwi/site"
)

// Two blows into twelve geophones find 5 m of soil on rock.
func Example() {
	files := madeUpFiles() // for your own, take os.DirFS("line1")
	records, err := site.Read(files, site.Files{Records: []string{"*.sgy"}})
	if err != nil {
		log.Fatal(err)
	}
	image, err := site.Run(context.Background(), records, site.Options{RockVs: 300}, nil, site.Observer{})
	if err != nil {
		log.Fatal(err)
	}
	answer := image.Answer
	fmt.Println("grade:", answer.Verdict.Grade)
	if answer.RockDepth != nil {
		fmt.Printf("rock at %.0f m\n", answer.RockDepth.Value)
	}
	// Output:
	// grade: Good
	// rock at 5 m
}
