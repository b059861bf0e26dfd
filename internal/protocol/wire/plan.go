package wire

import "dssihost/internal/protocol/plan"

// PutPlan adds a plan.
func PutPlan(w *Writer, p *plan.Plan) {
	Put(w, p.Header)
	PutList(w, p.Strips)
	PutList(w, p.Tracks)
	PutList(w, p.Slots)
	PutList(w, p.Tasks)
	PutList(w, p.Steps)
	PutList(w, p.Wires)
	PutList(w, p.Buffers)
	PutList(w, p.Indexes)
	PutList(w, p.Mappings)
	PutList(w, p.Scenes)
	PutList(w, p.Settings)
}

// GetPlan reads what PutPlan added.
func GetPlan(r *Reader) plan.Plan {
	return plan.Plan{
		Header:   Get[plan.Header](r),
		Strips:   GetList[plan.Strip](r),
		Tracks:   GetList[plan.Track](r),
		Slots:    GetList[plan.Slot](r),
		Tasks:    GetList[plan.Task](r),
		Steps:    GetList[plan.Step](r),
		Wires:    GetList[plan.Wire](r),
		Buffers:  GetList[plan.Buffer](r),
		Indexes:  GetList[int32](r),
		Mappings: GetList[plan.Mapping](r),
		Scenes:   GetList[plan.Scene](r),
		Settings: GetList[plan.Setting](r),
	}
}
