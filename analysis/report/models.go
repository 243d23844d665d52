package report

import (
	"io"
	"slices"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/results"
)

// writeModelsTable sets each stored prediction beside the measurement, if the run is valid.
func (r *Report) writeModelsTable(folder *results.Folder) error {
	if !slices.ContainsFunc(r.stored, func(run results.Run) bool { return len(run.Models) > 0 }) {
		return nil
	}
	return folder.WriteFile(results.ModelsTable, func(w io.Writer) error {
		table := newCSVTable[results.Prediction](w, []string{"run", "model", "metric", "predicted", "measured"}, nil)
		for i, record := range r.stored {
			for _, p := range record.Models {
				var measured metrics.Value
				if r.Runs[i].Valid {
					measured = r.Runs[i].Metrics[p.Metric]
				}
				table.row([]string{record.ID, p.Model, p.Metric, metrics.Value{Number: p.Value, Exists: true}.String(), measured.String()})
			}
		}
		return table.close()
	})
}

// addModelNotes passes on why a model was skipped.
func (r *Report) addModelNotes() {
	for _, record := range r.stored {
		for _, note := range record.ModelNotes {
			if !slices.Contains(r.Notes, note) {
				r.Notes = append(slices.Clip(r.Notes), note)
			}
		}
	}
}
