package ctl

import (
	"net/http"

	"github.com/spf13/cobra"

	"dssihost/internal/control/httpapi"
	"dssihost/internal/text/spelling"
	"dssihost/internal/text/usage"
)

func (o *options) program() *cobra.Command {
	return o.command(spec{
		use: "program ID [NUMBER|BANK:NUMBER|NAME]", short: "Select a plugin's program, or list them",
		least: 1, most: 2, suggest: []suggester{pluginIDs, programs},
		run: selectOrListPrograms,
	})
}

func (o *options) preset() *cobra.Command {
	var name *string
	command := o.command(spec{
		use: "preset ID [NUMBER|BANK:NUMBER|NAME]", short: "Select, list or save an LV2 plugin's presets",
		example: "  dssihost ctl preset piano Bright\n  dssihost ctl preset piano --save 'Warm and slow'",
		least:   1, most: 2, suggest: []suggester{pluginIDs, programs},
		run: func(j job) error {
			if name == nil {
				return selectOrListPrograms(j)
			}
			if len(j.args) > 1 {
				return usage.Errorf("--save takes one name; put a name with spaces in quotes")
			}
			saved, err := call[httpapi.SavedPreset](j.client, http.MethodPost, path("plugins", j.args[0], "presets"), httpapi.NewPreset{Name: *name})
			if err != nil {
				return err
			}
			return show(j.printer, saved, func(t table) { t.Row(saved.Path) })
		},
	})
	optionalFlag(command, &name, asTyped, "save", "save the sound as a preset with this `NAME`, and print where")
	return command
}

func selectOrListPrograms(j job) error {
	if len(j.args) == 2 {
		return tell(j, http.MethodPut, path("plugins", j.args[0], "program"), parseProgram(j.args[1]))
	}
	plugin, err := j.plugin(j.args[0])
	if err != nil {
		return err
	}
	return show(j.printer, plugin.Programs, func(t table) {
		for _, program := range plugin.Programs {
			chosen := plugin.Program != nil && programNumber(*plugin.Program) == programNumber(program)
			t.Row(word(chosen, "*"), programNumber(program), program.Name)
		}
	})
}

func parseProgram(text string) httpapi.ProgramChoice {
	bank, number, isNumbered := spelling.Program(text)
	if !isNumbered {
		return httpapi.ProgramChoice{Name: text}
	}
	return httpapi.ProgramChoice{Bank: bank, Number: &number}
}
