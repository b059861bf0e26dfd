package ctl

import (
	"net/http"
	"strconv"

	"github.com/spf13/cobra"

	"dssihost/internal/control/httpapi"
	"dssihost/internal/text/usage"
)

func (o *options) scene() *cobra.Command {
	var capture, remove bool
	command := o.command(spec{
		use: "scene [NAME|NUMBER|next|previous]", short: "Recall, store or remove a scene, or list them",
		most: 1, suggest: []suggester{scenes},
		run: func(j job) error {
			switch {
			case capture && remove:
				return usage.Errorf("give --capture or --remove, not both")
			case len(j.args) == 0 && (capture || remove):
				return usage.Errorf("name the scene")
			case len(j.args) == 0:
				return showScenes(j)
			case capture:
				return tell(j, http.MethodPut, path("scenes", j.args[0]), nothing{})
			case remove:
				return tell(j, http.MethodDelete, path("scenes", j.args[0]), nothing{})
			}
			return tell(j, http.MethodPost, "/scene", httpapi.SceneChoice{Scene: j.args[0]})
		},
	})
	command.Flags().BoolVar(&capture, "capture", false, "store the live values under this name")
	command.Flags().BoolVar(&remove, "remove", false, "remove the scene")
	return command
}

func showScenes(j job) error {
	status, err := j.status()
	if err != nil {
		return err
	}
	return show(j.printer, status.Scenes, func(t table) {
		for i, scene := range status.Scenes {
			t.Row(word(scene == status.Scene, "*"), strconv.Itoa(i), scene)
		}
	})
}
