// The path lies under solver/ so that the generator may import the layout from solver/internal.
module github.com/terrafwi/terrafwi/solver/kernelgen

go 1.26.0

replace github.com/terrafwi/terrafwi => ../../..

require (
	github.com/mmcloughlin/avo v0.6.0
	github.com/terrafwi/terrafwi v0.0.0
)

require (
	golang.org/x/mod v0.43.0 // indirect
	golang.org/x/sync v0.25.0 // indirect
	golang.org/x/tools v0.53.0 // indirect
)
