//go:build !unix

package wholefile

import (
	"errors"
	"os"
)

// Only Unix names descriptors by paths.
func duplicate(int, string) (*os.File, error) { return nil, errors.ErrUnsupported }
