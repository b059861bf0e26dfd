package session

import "slices"

func trackKey(t *Track) string { return fold(t.Name) }
func sceneKey(s *Scene) string { return fold(s.Name) }
func idKey(p *Plugin) string   { return fold(p.ID) }

func keysOf[T any](items []T, key func(*T) string) []string {
	keys := make([]string, len(items))
	for i := range items {
		keys[i] = key(&items[i])
	}
	return keys
}

func byKey[T any](items []T, key func(*T) string) map[string]*T {
	found := make(map[string]*T, len(items))
	for i := range items {
		found[key(&items[i])] = &items[i]
	}
	return found
}

func setOf(keys []string) map[string]bool {
	set := make(map[string]bool, len(keys))
	for _, key := range keys {
		set[key] = true
	}
	return set
}

// among returns the keys that are in set, in their order.
func among(keys []string, set map[string]bool) []string {
	return slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return !set[key] })
}

// onlyRemovedOrAppended reports whether now can be had from was without knowing what stands next to what.
func onlyRemovedOrAppended(was, now []string) bool {
	kept := among(was, setOf(now))
	return len(kept) <= len(now) && slices.Equal(kept, now[:len(kept)])
}

func reordered(before, after []string) bool {
	return !slices.Equal(among(before, setOf(after)), among(after, setOf(before)))
}

// mergeOrder orders members, each of which is in now or in file. The file's
// order holds unless only the live one has changed. What the leading order
// lacks goes before its follower in the other, or last.
func mergeOrder(was, now, file []string, members map[string]bool) []string {
	leading, other := file, now
	if reordered(was, now) && !reordered(was, file) {
		leading, other = now, file
	}
	leading = among(leading, members)
	placed := setOf(leading)
	before := map[string][]string{}
	var waiting []string
	for _, key := range among(other, members) {
		if placed[key] {
			before[key], waiting = waiting, nil
		} else {
			waiting = append(waiting, key)
		}
	}
	var merged []string
	for _, key := range leading {
		merged = append(append(merged, before[key]...), key)
	}
	return append(merged, waiting...)
}
