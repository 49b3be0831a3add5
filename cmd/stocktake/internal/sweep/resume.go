package sweep

import (
	"context"
	"os"
)

// StoredIn reports whether path holds this very shard, whole and unchanged.
func (s *Shard) StoredIn(ctx context.Context, path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false // to read a pipe would block, or take another's input
	}
	file, err := readShard(ctx, path, func([]byte) error { return nil })
	return err == nil && file.Shard.Part == s.Part && file.Shard.Fingerprint == s.Fingerprint
}
