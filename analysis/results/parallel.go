package results

import (
	"cmp"
	"runtime"
	"sync"
)

// eachRouter shares work on a run's routers among the cores. Its error is that of the
// first router to fail in order, whatever the timing.
func eachRouter(routers int, work func(i int) error) error {
	errs := make([]error, min(runtime.GOMAXPROCS(0), routers))
	var workers sync.WaitGroup
	for w := range errs {
		workers.Go(func() {
			for i := routers * w / len(errs); i < routers*(w+1)/len(errs) && errs[w] == nil; i++ {
				errs[w] = work(i)
			}
		})
	}
	workers.Wait()
	return cmp.Or(errs...)
}
