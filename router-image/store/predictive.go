package store

import (
	"time"

	"ndnlab/router-image/internal/demand"
	"ndnlab/router-image/param"
)

func init() {
	addPredictive(demand.SMA, "evict the chunk with the lowest moving average of requests")
	addPredictive(demand.EWMA, "evict the chunk with the lowest exponentially weighted average of requests")
	addPredictive(demand.AR, "evict the chunk for which an autoregressive model predicts the fewest requests")
}

func addPredictive(model demand.Model, summary string) {
	Policies.Add(PolicyDefinition{
		About: param.About{Name: string(model), Summary: summary, Params: demand.Params(model)},
		New: func(c PolicyConfig) Policy {
			// Fewer requests than the store has chunks could not rank them.
			slot := demand.TimeFor(max(200, c.Capacity), c.ConsumerRate)
			return &predictive{capacity: c.Capacity, demand: demand.NewTable(demand.ReadConfig(model, c.Params, c.Capacity, slot))}
		},
	})
}

// predictive keeps the chunks with the highest predicted demand, and so may refuse a newcomer.
type predictive struct {
	capacity int
	demand   *demand.Table
	ranking  demand.Ranking[Slot]
	keys     []uint64 // by slot
	uses     uint64
}

func (p *predictive) Insert(now time.Duration, slot Slot, key uint64) Slot {
	p.advance(now)
	if int(slot) == len(p.keys) {
		p.keys = append(p.keys, 0)
	}
	p.keys[slot] = key
	p.use(slot)
	if p.ranking.Len() <= p.capacity {
		return NoSlot
	}
	victim, _ := p.ranking.Least()
	p.ranking.Remove(victim)
	return victim
}

func (p *predictive) Hit(now time.Duration, slot Slot) {
	p.Miss(now, p.keys[slot])
	p.use(slot)
}

func (p *predictive) Miss(now time.Duration, key uint64) {
	p.advance(now)
	p.demand.Record(key)
}

func (p *predictive) Remove(slot Slot) { p.ranking.Remove(slot) }

func (p *predictive) advance(now time.Duration) {
	if p.demand.Advance(now) {
		p.ranking.Rescore(p.score)
	}
}

func (p *predictive) use(slot Slot) {
	p.uses++
	p.ranking.Set(slot, demand.Worth{Score: p.score(slot), Used: p.uses})
}

func (p *predictive) score(slot Slot) float32 { return float32(p.demand.Predict(p.keys[slot])) }
