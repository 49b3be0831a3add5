package history

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// catalogue is a file's items. Names that differ only in letter case, spacing
// or a final full stop are one item.
type catalogue struct {
	items     []Item
	indexOf   map[string]int32 // by the name's plain form
	spellings map[string]*spelling
}

type spelling struct {
	item int32
	uses int
}

// PlainName is the form in which two spellings of an item's name are equal.
func PlainName(name string) string {
	return strings.TrimSuffix(strings.ToLower(strings.Join(strings.Fields(name), " ")), ".")
}

func (c *catalogue) itemIndex(name string) (int32, error) {
	s, seen := c.spellings[name]
	if !seen {
		if len(c.spellings) == maxItems {
			return 0, fmt.Errorf("the file has more than the limit of %d items", maxItems)
		}
		if c.spellings == nil {
			c.spellings, c.indexOf = map[string]*spelling{}, map[string]int32{}
		}
		name = strings.Clone(name)
		plain := PlainName(name)
		if _, known := c.indexOf[plain]; !known {
			c.indexOf[plain], c.items = int32(len(c.items)), append(c.items, Item{Name: name})
		}
		s = &spelling{item: c.indexOf[plain]}
		c.spellings[name] = s
	}
	s.uses++
	return s.item, nil
}

// spoil marks an item unusable, for the first reason found.
func (c *catalogue) spoil(item int32, line int, reason string) {
	if c.items[item].Problem == "" {
		c.items[item].Problem = fmt.Sprintf("line %d: %s", line, reason)
	}
}

// spoilNamed is spoil for an item that may not have been seen yet.
func (c *catalogue) spoilNamed(name string, line int, reason string) error {
	item, err := c.itemIndex(name)
	if err != nil {
		return err
	}
	c.spoil(item, line, reason)
	return nil
}

// settleNames gives each item its commonest spelling, and says if it had others.
func (c *catalogue) settleNames() []string {
	if len(c.spellings) == len(c.items) {
		return nil
	}
	names, most := slices.Sorted(maps.Keys(c.spellings)), make([]int, len(c.items))
	for _, name := range names {
		if s := c.spellings[name]; s.uses > most[s.item] {
			most[s.item], c.items[s.item].Name = s.uses, name
		}
	}
	other := names[slices.IndexFunc(names, func(name string) bool { return c.items[c.spellings[name].item].Name != name })]
	return []string{fmt.Sprintf("Merged %s of an item's name (first: %.40q into %.40q).",
		plural(len(c.spellings)-len(c.items), "other spelling"), other, c.items[c.spellings[other].item].Name)}
}
