package linalg

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"invfast.invalid/invfast.git/field"
)

// numbered returns the matrix whose entry in row i and column j is 100i + j.
func numbered(rows, cols int) Matrix[uint16] {
	m := New[uint16](rows, cols)
	for i := range m.data {
		m.data[i] = uint16(i/cols*100 + i%cols)
	}
	return m
}

func TestViewsCompose(t *testing.T) {
	m := numbered(6, 5)
	view := m.Slice(1, 6, 1, 5).Pick([]int32{4, 0, 2, 2}).Slice(0, 3, 1, 3).Pick([]int32{2, 0})
	if got := view.Clone().data; !slices.Equal(got, []uint16{302, 303, 502, 503}) {
		t.Fatal(got)
	}
	if view.Set(1, 0, 7); m.At(5, 2) != 7 {
		t.Fatal("the view does not share its storage")
	}
	if empty := m.Slice(6, 6, 5, 5).Pick(nil).Transpose(); empty.Rows != 0 || empty.Cols != 0 {
		t.Fatal(empty)
	}
}

func TestTransposeAndColumns(t *testing.T) {
	m := numbered(7, 90)
	all := ascending(make([]int32, 90))
	cols := slices.Concat(all[3:40], []int32{5, 5, 0}, all[74:], all[:15], all[60:])
	transposed, picked := m.Transpose(), m.Columns(cols)
	for i := range m.Rows {
		for j, col := range cols {
			if want := m.At(i, int(col)); picked.At(i, j) != want || transposed.At(int(col), i) != want {
				t.Fatalf("row %d, column %d", i, col)
			}
		}
	}
}

func Example() {
	ctx := context.Background()
	f, _ := field.NewFinite[uint8](7, 1)
	m := FromSlice(2, 3, []uint8{1, 2, 3, 4, 5, 6})
	fmt.Println(Kernel(ctx, f, m.Clone()).Row(0))
	fmt.Println(Echelon(ctx, f, m), m.Row(0), m.Row(1))
	// Output:
	// [1 5 1]
	// [0 1] [1 0 6] [0 1 2]
}

func TestSetTransposeOfViews(t *testing.T) {
	for _, rows := range []int{0, 1, 3, 4, 5, 31, 34, 70} {
		for _, cols := range []int{0, 1, 4, 7, 259} {
			src, frame := New[uint16](rows+2, cols+3), New[uint16](cols+2, rows+2)
			order := make([]int32, rows)
			for i := range rows {
				order[i] = int32(rows - i)
				for j := range cols {
					src.Set(rows-i, j+1, uint16(1+300*i+j))
				}
			}
			frame.Slice(1, cols+1, 1, rows+1).SetTranspose(src.Pick(order).Slice(0, rows, 1, cols+1))
			for j := range frame.Rows {
				for i, got := range frame.Row(j) {
					want := uint16(0)
					if i >= 1 && i <= rows && j >= 1 && j <= cols {
						want = uint16(1 + 300*(i-1) + j - 1)
					}
					if got != want {
						t.Fatalf("%d×%d: the frame has %d at (%d, %d), not %d", rows, cols, got, j, i, want)
					}
				}
			}
		}
	}
}
