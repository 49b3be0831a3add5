package wholefile

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"
)

const maxLinks = 40 // as in Linux

// descriptorPath captures the process, if there is one, and the descriptor.
var descriptorPath = regexp.MustCompile(`^(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)$`)

// destination is where a path leads.
type destination struct {
	path string      // with its symbolic links followed
	old  fs.FileInfo // nil if nothing is there
}

// locate follows links one at a time: the last may dangle, and one that stands
// for a descriptor must not be followed to the file behind it.
func locate(path string) (destination, error) {
	for range maxLinks {
		dir, name := filepath.Split(path) // unlike Dir, it leaves link/.. for the system to read
		dir, err := filepath.EvalSymlinks(cmp.Or(dir, "."))
		if err != nil {
			return destination{}, err
		}
		path = filepath.Join(dir, name)
		target, notLink := os.Readlink(path)
		if notLink != nil || descriptorPath.MatchString(path) {
			old, err := os.Stat(path)
			if os.IsNotExist(err) {
				err = nil
			}
			return destination{path, old}, err
		}
		if path = target; !filepath.IsAbs(target) {
			path = dir + string(filepath.Separator) + target
		}
	}
	return destination{}, syscall.ELOOP
}

// replaceable is false for a device, a pipe, and any file that is named by a descriptor.
func (d destination) replaceable() bool {
	return !descriptorPath.MatchString(d.path) && (d.old == nil || d.old.Mode().IsRegular())
}

func (d destination) ownDescriptor() (fd int, ok bool) {
	parts := descriptorPath.FindStringSubmatch(d.path)
	if parts == nil {
		return 0, false
	}
	self, _ := os.Readlink("/proc/self") // empty, like the first part, where there is no /proc
	fd, err := strconv.Atoi(parts[2])
	return fd, err == nil && (parts[1] == "" || parts[1] == self)
}

// open opens what cannot be replaced, and keeps what it holds.
func (d destination) open() (*os.File, error) {
	if fd, ok := d.ownDescriptor(); ok {
		return duplicate(fd, d.path) // opened anew, it would not share the shell's offset
	}
	if d.old != nil && d.old.Mode().IsRegular() {
		return os.OpenFile(d.path, os.O_WRONLY|os.O_APPEND, 0)
	}
	return os.OpenFile(d.path, os.O_WRONLY, 0)
}

// Same reports whether two paths lead to one place, which need not exist yet.
func Same(a, b string) bool {
	absolute := func(path string) string {
		if d, err := locate(path); err == nil {
			path = d.path
		}
		full, _ := filepath.Abs(path)
		return cmp.Or(full, path)
	}
	return absolute(a) == absolute(b)
}
