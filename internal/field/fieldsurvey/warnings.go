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

	passedOver []string // see Survey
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
			message = shortList(files, 3) + ": " + message
		}
		lines = append(lines, message)
	}
	return lines
}

func shortList(items []string, limit int) string {
	if len(items) > limit {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:limit], ", "), len(items)-limit)
	}
	return strings.Join(items, ", ")
}

// channelList returns "channel 3" or "channels 3, 4".
func channelList(channels []int) string {
	var numbers []string
	for _, channel := range slices.Compact(slices.Sorted(slices.Values(channels))) {
		numbers = append(numbers, strconv.Itoa(channel))
	}
	if len(numbers) == 1 {
		return "channel " + numbers[0]
	}
	return "channels " + shortList(numbers, 12)
}
