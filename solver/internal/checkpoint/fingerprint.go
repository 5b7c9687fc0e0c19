package checkpoint

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/terrafwi/terrafwi/solver/problem"
)

// Identity is what a checkpoint must share with a problem to be resumed.
type Identity struct {
	Problem string   `json:"problem"` // all but the stages
	Stages  []string `json:"stages"`
}

// Identify fingerprints a problem.
func Identify(p problem.Problem) Identity {
	var id Identity
	for _, stage := range p.Stages {
		id.Stages = append(id.Stages, fingerprint(stage))
	}
	p.Stages = nil
	id.Problem = fingerprint(p)
	return id
}

// fingerprint hashes the fields that are not zero, as their tags say. Package problem describes the tags.
func fingerprint(value any) string {
	hash := sha256.New()
	e := encoder{bufio.NewWriter(hash), map[reflect.Type][]field{}}
	e.value(reflect.ValueOf(value))
	_ = e.out.Flush() // a hash takes everything
	return hex.EncodeToString(hash.Sum(nil))
}

// field is a struct's field that is hashed.
type field struct {
	index  int    // in the Go struct
	number int    // orders the fields in the hash
	name   string // in the hash; empty if the tag is missing or malformed
}

// hashedFields lists all but those tagged "-", by number.
func hashedFields(t reflect.Type) (fields []field) {
	for index := range t.NumField() {
		tag := t.Field(index).Tag.Get("fingerprint")
		if tag == "-" {
			continue
		}
		digits, name, _ := strings.Cut(tag, ",")
		number, err := strconv.Atoi(digits)
		if err != nil {
			name = ""
		}
		fields = append(fields, field{index, number, name})
	}
	slices.SortFunc(fields, func(a, b field) int { return a.number - b.number })
	return fields
}

// encoder writes values so that no two give the same bytes. Stored checkpoints depend on every byte.
type encoder struct {
	out    *bufio.Writer
	fields map[reflect.Type][]field // a survey has many thousands of traces, so tags are read once
}

func (e encoder) number(n uint64) {
	_, _ = e.out.Write(binary.LittleEndian.AppendUint64(e.out.AvailableBuffer(), n))
}

func (e encoder) text(s string) {
	e.number(uint64(len(s)))
	_, _ = e.out.WriteString(s)
}

func (e encoder) value(v reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		e.structure(v)
	case reflect.Pointer:
		e.value(v.Elem())
	case reflect.Slice, reflect.Array:
		e.number(uint64(v.Len()))
		for k := range v.Len() {
			e.value(v.Index(k))
		}
	case reflect.String:
		e.text(v.String())
	case reflect.Float64:
		// Rounding the last bits away hides whether a processor fused the arithmetic that converted a unit.
		e.number((math.Float64bits(v.Float()+0) + 1<<11) >> 12)
	case reflect.Int, reflect.Int64:
		e.number(uint64(v.Int()))
	case reflect.Bool: // only true gets here, and the field's name has said so
	default:
		panic("checkpoint: cannot fingerprint a " + v.Kind().String())
	}
}

func (e encoder) structure(v reflect.Value) {
	t := v.Type()
	if e.fields[t] == nil {
		e.fields[t] = hashedFields(t)
	}
	for _, f := range e.fields[t] {
		value := v.Field(f.index)
		if isEmpty(value) {
			continue
		}
		if f.name == "" {
			panic("checkpoint: " + t.String() + "." + t.Field(f.index).Name + " needs a fingerprint tag")
		}
		e.text(f.name)
		e.value(value)
	}
	e.text("")
}

func isEmpty(v reflect.Value) bool { return v.IsZero() || (v.Kind() == reflect.Slice && v.Len() == 0) }
