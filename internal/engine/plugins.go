package engine

import (
	"fmt"
	"os"
	"sync"

	"dssihost/internal/engine/instance"
	"dssihost/internal/plugin"
	"dssihost/internal/plugin/formats"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

// pluginCaller takes one lane's requests that may take long: those that call a plugin, and a device's window.
type pluginCaller struct {
	table     *instance.Table
	activity  *wire.Activity
	openPanel func() error
	answer    []byte
}

func (c *pluginCaller) do(r *request, reply *wire.Writer) error {
	in := &r.in
	switch r.Kind {
	case wire.KindPanel:
		return c.openPanel()
	case wire.KindLoad:
		return c.load(in, reply)
	case wire.KindEnable:
		c.table.Enable(c.activity, wire.Get[wire.Enable](in), wire.GetList[wire.Value](in), reply)
		return nil
	}
	switch id := wire.Get[plan.ID](in); r.Kind {
	case wire.KindConfigure:
		key, value := wire.GetText(in), wire.GetText(in)
		if string(key) == plugin.FolderKey {
			enterFolder(value)
		}
		c.answer = c.table.Configure(c.activity, id, key, value, c.answer[:0])
		wire.PutText(reply, c.answer)
	case wire.KindPrograms:
		c.table.ListPrograms(c.activity, id, reply)
	case wire.KindReset:
		wire.Put(reply, c.table.Reset(c.activity, id))
	case wire.KindSaveState:
		wire.PutList(reply, c.table.SaveState(c.activity, id, wire.GetText(in)))
	case wire.KindRestoreState:
		fault, err := c.table.RestoreState(c.activity, id, plugin.Source{Kind: wire.Get[plugin.SourceKind](in), Path: string(wire.GetText(in)), Detail: string(wire.GetText(in))})
		wire.PutText(reply, fault)
		return err
	case wire.KindPresets:
		c.table.SetPresets(id, in, r.keepBody())
	case wire.KindUnload:
		c.table.Unload(c.activity, id)
	}
	return nil
}

func (c *pluginCaller) load(in *wire.Reader, reply *wire.Writer) error {
	load, ports, format := wire.Get[wire.Load](in), wire.GetList[wire.Port](in), wire.GetText(in)
	origin := instance.Origin{
		Format: formats.Named(format), Path: wire.GetText(in), Label: wire.GetText(in),
		SessionFolder: wire.GetText(in), StateFolder: wire.GetText(in), Shared: wire.GetText(in), Bridge: wire.GetText(in),
	}
	if origin.Format == nil && !load.Proxy {
		return fmt.Errorf("there is no plugin format %q", string(format))
	}
	shared, err := c.table.Load(c.activity, load, ports, origin)
	wire.PutText(reply, shared)
	return err
}

var folderEntered sync.Once

// enterFolder makes relative paths start in the session's folder, since most plugins ignore the key that names it.
func enterFolder(folder []byte) {
	folderEntered.Do(func() { _ = os.Chdir(string(folder)) }) // if it has gone, plugins say that their files have
}
