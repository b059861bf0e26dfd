package httpapi

import (
	_ "embed"
	"io"
	"net/http"

	"gopkg.in/yaml.v3"
)

//go:embed openapi.yaml
var openAPI string

func openAPIYAML(w http.ResponseWriter, _ *http.Request) error {
	w.Header().Set("Content-Type", "application/yaml")
	_, _ = io.WriteString(w, openAPI)
	return nil
}

func openAPIJSON(w http.ResponseWriter, _ *http.Request) error {
	var document any
	if err := yaml.Unmarshal([]byte(openAPI), &document); err != nil {
		return err
	}
	return reply(w, http.StatusOK, document)
}
