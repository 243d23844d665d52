package results

// ModelsTable sets each run's predictions beside its measurements.
const ModelsTable = "models.csv"

// The models that a Prediction can name.
const (
	CheModel    = "Che"
	NACIDModel  = "NACID model"
	CCndnSModel = "CCndnS model"
	// StaticBound is no estimate but a limit, the same for all schemes with the same budget.
	StaticBound = "static bound"
)

// Prediction is a model's value for one metric of a run.
type Prediction struct {
	Model  string  `json:"model"`
	Metric string  `json:"metric"` // a column of runs.csv
	Value  float64 `json:"value"`
}
