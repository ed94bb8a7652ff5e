package groebner

import (
	"encoding/binary"
	"slices"

	"invfast.invalid/invfast.git/field"
)

// Grading gives each variable a weight in Z^r × Z/m_1 × ... × Z/m_s. It refines
// the grading by degree, so an empty weight is allowed.
type Grading struct {
	// Weights has a row for each variable: r free entries, then s residues.
	Weights [][]int32
	// Moduli lists m_1, ..., m_s.
	Moduli []int32
}

// free returns r.
func (g Grading) free() int {
	if len(g.Weights) == 0 {
		return 0
	}
	return len(g.Weights[0]) - len(g.Moduli)
}

// shift sets dst to weight plus that of the variable, and appends its map key to key.
func (g Grading) shift(dst, weight []int32, variable int, key []byte) []byte {
	free := g.free()
	for i, w := range g.Weights[variable] {
		w += weight[i]
		if i >= free && w >= g.Moduli[i-free] {
			w -= g.Moduli[i-free]
		}
		dst[i] = w
		key = binary.AppendUvarint(key, uint64(w))
	}
	return key
}

// nextBlocks returns, sorted and linked to their sources, the blocks that
// variables reach from the non-zero blocks of a level.
func nextBlocks[E field.Word](g Grading, level []*Block[E]) []*Block[E] {
	n := len(g.Weights)
	var next []*Block[E]
	byKey := map[string]*Block[E]{}
	weight := make([]int32, len(level[0].weight))
	var key []byte
	for _, empty := range []bool{false, true} {
		for _, source := range level {
			if (source.width == 0) != empty {
				continue
			}
			source.to = make([]*Block[E], n)
			for j := range n {
				key = g.shift(weight, source.weight, j, key[:0])
				target := byKey[string(key)]
				if target == nil {
					if empty {
						continue
					}
					target = &Block[E]{degree: source.degree + 1, weight: slices.Clone(weight), from: make([]*Block[E], n)}
					byKey[string(key)] = target
					next = append(next, target)
				}
				source.to[j], target.from[j] = target, source
			}
		}
	}
	slices.SortFunc(next, func(a, b *Block[E]) int { return slices.Compare(a.weight, b.weight) })
	for i, b := range next {
		b.index = i
	}
	return next
}
