//go:build unix

package wholefile

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// duplicate copies a descriptor that the process was given for writing. Those
// that close on exec were not given: they are the runtime's.
func duplicate(fd int, name string) (*os.File, error) {
	flags, closed := unix.FcntlInt(uintptr(fd), unix.F_GETFD, 0)
	status, err := unix.FcntlInt(uintptr(fd), unix.F_GETFL, 0)
	if closed != nil || err != nil || flags&unix.FD_CLOEXEC != 0 || status&unix.O_ACCMODE == unix.O_RDONLY {
		return nil, errors.New("the descriptor is not open for writing")
	}
	if fd, err = unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 0); err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), name), nil
}
