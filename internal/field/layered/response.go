package layered

import (
	"math"
	"unsafe"

	"gonum.org/v1/gonum/floats"
)

// Response is the surface's motion at one frequency, or its derivative along a Direction.
type Response struct {
	Motion []complex128 // m/N, for each reading
	Waves  [2]Strongest // of each Wave that some reading mostly holds
}

// Strongest sums up the strongest waves of a family as if they were one mode.
type Strongest struct {
	Wavenumber float64 // 1/m
	Excitation float64 // the logarithm of its residue, up to a constant
}

// Respond returns the ground's response, and then its derivative along each direction.
func (t *Transform) Respond(ws *Workspace, g Ground, directions []Direction) []Response {
	responses, size := make([]Response, 1+len(directions)), t.padded()
	motions := make([]complex128, len(responses)*size)
	for index := range responses {
		responses[index].Motion = motions[index*size:][:size:size]
	}
	return t.RespondInto(responses, ws, g, directions)
}

// RespondInto is Respond in the memory of earlier responses, which may be nil or of any size. Once that suffices, it allocates nothing.
func (t *Transform) RespondInto(responses []Response, ws *Workspace, g Ground, directions []Direction) []Response {
	t.mesh(ws, g)
	t.solve(ws, directions)
	responses = resized(responses, 1+len(directions))
	for index := range responses {
		motion := resized(responses[index].Motion, t.padded())
		clear(motion)
		responses[index] = Response{Motion: motion[:t.readings]}
	}
	t.sum(ws, responses)
	for wave, kernel := range [...]int{Rayleigh: ww, Love: vv} {
		if t.waves[wave] {
			t.strongest(ws, ws.columns[kernel], Wave(wave), responses)
		}
	}
	return responses
}

// sum weighs the columns. Rows of readings are the outer loop, so that their weights stay in the cache.
func (t *Transform) sum(ws *Workspace, responses []Response) {
	for kernel, rows := range &t.weights {
		for row, weights := range rows {
			for index, length := range ws.lengths {
				if length = min(length, len(weights)); length > 0 {
					motion := responses[index].Motion[row*rowReadings : (row+1)*rowReadings]
					weigh(weights[:length], ws.row(ws.columns[kernel], index), (*motionRow)(motion))
				}
			}
		}
	}
}

// padded is the capacity of a Motion: whole rows of readings.
func (t *Transform) padded() int { return len(t.weights[ww]) * rowReadings }

// strongest takes the mean wavenumber, weighted by |kW|⁴. Around a pole of residue A and width ε, the integral of |kW|ⁿ
// goes as Aⁿ/εⁿ⁻¹, so those of the fourth and the sixth power give A.
func (t *Transform) strongest(ws *Workspace, columns []pack, wave Wave, responses []Response) {
	at := func(j int) (k float64, w complex128, power float64) {
		k, w = t.wavenumbers[j/lanes][j%lanes], columns[j/lanes].at(j%lanes)
		return k, w, k * k * (real(w)*real(w) + imag(w)*imag(w))
	}
	var mean, fourth, sixth float64
	for j, dk := range t.spacings {
		k, _, power := at(j)
		weight := dk * power * power
		mean, fourth, sixth = mean+k*weight, fourth+weight, sixth+weight*power
	}
	mean /= fourth
	responses[0].Waves[wave] = Strongest{mean, 2.5*math.Log(fourth) - 1.5*math.Log(sixth)}
	if len(responses) == 1 || len(t.spacings) == 0 {
		return
	}
	// The pulls are the derivatives of the wavenumber and of the excitation by the real and imaginary parts of W.
	for n := range ws.pulls {
		ws.pulls[n] = resized(ws.pulls[n], (len(t.spacings)+lanes-1)/lanes)
		clear(ws.pulls[n])
	}
	for j, dk := range t.spacings {
		k, w, power := at(j)
		w = scale(dk*power*k*k/fourth, w)
		ws.pulls[0][j/lanes].set(j%lanes, scale(4*(k-mean), w))
		ws.pulls[1][j/lanes].set(j%lanes, scale(10-9*power*(fourth/sixth), w))
	}
	for index := 1; index < len(responses); index++ {
		change := parts(ws.row(columns, index)[:len(ws.pulls[0])])
		responses[index].Waves[wave] = Strongest{floats.Dot(parts(ws.pulls[0]), change), floats.Dot(parts(ws.pulls[1]), change)}
	}
}

// parts are all the real numbers in some packs.
func parts(packs []pack) []float64 { return unsafe.Slice(&packs[0].re[0], 2*lanes*len(packs)) }
