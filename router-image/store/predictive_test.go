package store

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/param"
)

func predictingStore(t *testing.T, capacity int, name string, params map[string]string) *Store {
	t.Helper()
	return storeWith(t, capacity, param.Choice{Name: name, Params: params})
}

func requestNumbered(s *Store, now time.Duration, item int) (hit bool) {
	if s.Lookup(now, &ndn.Interest{Name: numbered(item)}) != nil {
		return true
	}
	s.Insert(now, &ndn.Data{Name: numbered(item)})
	return false
}

// requestHistory holds every item's requests in every slot so far.
type requestHistory [][12]float64

func (h requestHistory) at(slot, item int) float64 {
	if slot < 0 {
		return 0
	}
	return h[slot][item]
}

func (h requestHistory) sma(item int) (sum float64) {
	for back := range 5 {
		sum += h.at(len(h)-1-back, item)
	}
	return sum / 5
}

func (h requestHistory) ewma(item int) (forecast float64) {
	for slot := range h {
		forecast = 0.3*h.at(slot, item) + 0.7*forecast
	}
	return forecast
}

// ar is of order 2, solved by Cramer's rule.
func (h requestHistory) ar(item int) float64 {
	a, b := 0.5, 0.5
	var xx, xy, yy, xz, yz float64
	for slot := 2; slot < len(h)-1; slot++ {
		xx, xy, yy, xz, yz = xx/2, xy/2, yy/2, xz/2, yz/2
		for i := range h[slot] {
			x, y, z := h.at(slot-1, i), h.at(slot-2, i), h.at(slot, i)
			xx, xy, yy, xz, yz = xx+x*x, xy+x*y, yy+y*y, xz+x*z, yz+y*z
		}
		if det := xx*yy - xy*xy; det > 0 {
			a, b = (xz*yy-yz*xy)/det, (yz*xx-xz*xy)/det
		}
	}
	return max(0, a*h.at(len(h)-1, item)+b*h.at(len(h)-2, item))
}

func TestPredictivePoliciesAgreeWithTheirDefinitions(t *testing.T) {
	for name, predict := range map[string]func(requestHistory, int) float64{
		"sma": requestHistory.sma, "ewma": requestHistory.ewma, "ar": requestHistory.ar,
	} {
		params := map[string]string{"slot": "20s"}
		if name == "ar" {
			params["order"] = "2"
		}
		for seed := range uint64(30) {
			random, capacity := rand.New(rand.NewPCG(seed, 0)), 1+int(seed%6)
			s := predictingStore(t, capacity, name, params)
			var history requestHistory
			var held []int // the least recently used first
			for step := range 400 {
				if step%20 == 0 {
					history = append(history, [12]float64{})
				}
				item := random.IntN(1 + random.IntN(12))
				wasHeld := slices.Contains(held, item)
				held = slices.DeleteFunc(held, func(i int) bool { return i == item })
				if random.IntN(10) == 0 {
					s.Remove(numbered(item))
					continue
				}
				if requestNumbered(s, time.Duration(step)*time.Second, item) != wasHeld {
					t.Fatalf("%s, seed %d, step %d: the model's hit on %d is %v", name, seed, step, item, wasHeld)
				}
				history[len(history)-1][item]++
				if held = append(held, item); len(held) > capacity {
					victim := 0
					for i := range held {
						if float32(predict(history, held[i])) < float32(predict(history, held[victim])) {
							victim = i
						}
					}
					held = slices.Delete(held, victim, victim+1)
				}
			}
		}
	}
}

// The idea of the NACID paper's Fig. 5: the rarer C must displace neither A nor B.
func TestPredictionKeepsThePopularPair(t *testing.T) {
	for name, want := range map[string]int{"lru": 2, "sma": 6, "ewma": 6, "ar": 6} {
		s, hits := predictingStore(t, 2, name, nil), 0
		for i, item := range "ABABCABCAB" {
			if requestNumbered(s, time.Duration(i)*time.Second, int(item)) {
				hits++
			}
		}
		if hits != want {
			t.Errorf("%s had %d hits, want %d", name, hits, want)
		}
	}
}
