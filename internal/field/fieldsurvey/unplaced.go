package fieldsurvey

import "io/fs"

// LoadUnplaced reads records whose geometry is known from elsewhere. Each becomes a shot of its own, in order,
// with no positions. Silent and flat-topped traces are kept, since computed traces can rightly be either.
func LoadUnplaced(fsys fs.FS, groups []Records) (*Survey, error) {
	reader, err := newReader(fsys, Options{Records: groups}, noMap)
	if err != nil {
		return nil, err
	}
	records, err := reader.records(groups)
	if err != nil {
		return nil, err
	}
	log := reader.log
	for k, r := range records {
		if err := r.settleComponents(log); err != nil {
			return nil, err
		}
		r.source = &position{float64(k)} // apart, so that nothing is stacked
		for _, c := range r.channels {
			c.at = &position{float64(c.Channel)}
		}
	}
	survey := &Survey{Frame: Frame{Azimuth: keepAxes}, PassedOver: reader.passedOver}
	if err := survey.stack(records, false, log); err != nil {
		return nil, err
	}
	survey.Warnings = log.lines()
	return survey, nil
}
