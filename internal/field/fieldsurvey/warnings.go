package fieldsurvey

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// warnings gives one line to a message that many files cause.
type warnings struct {
	messages []string
	files    map[string][]string
}

// add records a message about a file, or about the survey if file is empty.
func (w *warnings) add(file, format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	if w.files == nil {
		w.files = map[string][]string{}
	}
	if _, seen := w.files[message]; !seen {
		w.messages = append(w.messages, message)
	}
	if files := w.files[message]; !slices.Contains(files[max(len(files)-8, 0):], file) { // a file's messages come together
		w.files[message] = append(w.files[message], file)
	}
}

func (w *warnings) lines() []string {
	var lines []string
	for _, message := range w.messages {
		if files := w.files[message]; files[0] != "" {
			message = FileList(files) + ": " + message
		}
		lines = append(lines, message)
	}
	return lines
}

// FileList names the first few files, and counts the rest.
func FileList(files []string) string { return shortList(slices.Compact(slices.Clone(files)), 3) }

func shortList(items []string, limit int) string {
	if len(items) > limit {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:limit], ", "), len(items)-limit)
	}
	return strings.Join(items, ", ")
}

// ChannelList returns "channel 3" or "channels 3, 4, 13 to 24". It names every one, since the crew must find each.
func ChannelList(channels []int) string {
	const shortestRange = 8
	channels = slices.Compact(slices.Sorted(slices.Values(channels)))
	if len(channels) == 1 {
		return fmt.Sprint("channel ", channels[0])
	}
	var parts []string
	for len(channels) > 0 {
		run := 1
		for run < len(channels) && channels[run] == channels[0]+run {
			run++
		}
		if run >= shortestRange {
			parts = append(parts, fmt.Sprintf("%d to %d", channels[0], channels[run-1]))
		} else {
			run = 1
			parts = append(parts, strconv.Itoa(channels[0]))
		}
		channels = channels[run:]
	}
	return "channels " + strings.Join(parts, ", ")
}
