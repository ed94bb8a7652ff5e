package groebner

import (
	"math/rand/v2"
	"slices"
	"testing"

	"invfast.invalid/invfast.git/field"
	"invfast.invalid/invfast.git/linalg"
)

// A batch is multiplied across its rows, in chunks, and along a route. A lone row is scattered, through every block.
func TestBatchesAgreeWithSingleRows(t *testing.T) {
	const n, top = 7, 4
	rng := rand.New(rand.NewPCG(2, 1))
	f, _ := field.NewFinite[uint16](8191, 1)
	grading := Grading{Weights: make([][]int32, n), Moduli: []int32{40}}
	for j := range n {
		grading.Weights[j] = []int32{0, rng.Int32N(40)}
	}
	q := NewQuotient(f, grading, QuotientOptions{})
	grow(t, q, rng, top, func(d int) int { return 3 * (d - 1) })
	product := func(forms []linalg.Matrix[uint16], lo, hi int, parts []Part) linalg.Matrix[uint16] {
		batch := Batch[uint16]{parts[0], q.One().Rows.Pick(make([]int32, hi-lo))}
		for d, factor := range forms {
			var err error
			if batch, err = q.Multiply(t.Context(), batch, factor.Slice(lo, hi, 0, n), parts[d+1]); err != nil {
				t.Fatal(err)
			}
		}
		return batch.Rows
	}
	var whole []Part
	for d := range top + 1 {
		whole = append(whole, q.Part(d, nil))
	}
	for _, rows := range []int{acrossRows, 33, 2*batchChunk + 7} {
		forms := make([]linalg.Matrix[uint16], top)
		for d := range forms {
			forms[d] = linalg.New[uint16](rows, n)
			for i := range rows * n {
				forms[d].Set(i/n, i%n, f.Random(rng))
			}
		}
		target := slices.MaxFunc(q.Blocks(top), func(a, b *Block[uint16]) int { return a.width - b.width })
		route := append(q.Route([]*Block[uint16]{target}, make([][]int32, top)), target.Part())
		if target.width == 0 || route[top-1].Width >= whole[top-1].Width {
			t.Fatal("the route leaves nothing out")
		}
		all, routed := product(forms, 0, rows, whole), product(forms, 0, rows, route)
		for i := range rows {
			want := product(forms, i, i+1, whole).Row(0)
			if !slices.Equal(all.Row(i), want) || !slices.Equal(routed.Row(i), want[target.offset:][:target.width]) {
				t.Fatalf("row %d of %d differs", i, rows)
			}
		}
	}
}
