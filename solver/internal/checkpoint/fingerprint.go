package checkpoint

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"reflect"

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

// fingerprint hashes the fields that are not zero, by name, so a field added in a later release changes nothing
// until it is used. Fields tagged fingerprint:"-" are left out.
func fingerprint(value any) string {
	hash := sha256.New()
	w := bufio.NewWriter(hash)
	describe(w, reflect.ValueOf(value))
	_ = w.Flush() // a hash takes everything
	return hex.EncodeToString(hash.Sum(nil))
}

func describe(w *bufio.Writer, v reflect.Value) {
	number := func(n uint64) { _, _ = w.Write(binary.LittleEndian.AppendUint64(w.AvailableBuffer(), n)) }
	text := func(s string) {
		number(uint64(len(s)))
		_, _ = w.WriteString(s)
	}
	switch v.Kind() {
	case reflect.Struct:
		for field, value := range v.Fields() {
			empty := value.IsZero() || (value.Kind() == reflect.Slice && value.Len() == 0)
			if !empty && field.Tag.Get("fingerprint") != "-" {
				text(field.Name)
				describe(w, value)
			}
		}
		text("")
	case reflect.Pointer:
		describe(w, v.Elem())
	case reflect.Slice, reflect.Array:
		number(uint64(v.Len()))
		for k := range v.Len() {
			describe(w, v.Index(k))
		}
	case reflect.String:
		text(v.String())
	case reflect.Float64:
		// Rounding the last bits away hides whether a processor fused the arithmetic that converted a unit.
		number((math.Float64bits(v.Float()+0) + 1<<11) >> 12)
	case reflect.Int, reflect.Int64:
		number(uint64(v.Int()))
	case reflect.Bool: // only true gets here, and the field's name has said so
	default:
		panic("checkpoint: cannot fingerprint a " + v.Kind().String())
	}
}
