package mip

// The functions in this file give a variable that equals something which is not linear.

// product equals factor, which lies between 0 and most, times a binary.
func (p *program) product(factor variable, most float64, binary variable, format string, indexes ...any) variable {
	v := p.real(most, format, indexes...)
	p.atMost("product", 0, v.plus(), factor.minus())
	p.atMost("product", 0, v.plus(), binary.times(-most))
	p.atMost("product", most, factor.plus(), v.minus(), binary.times(most))
	return v
}

// either is 1 where any of the candidates is taken, and otherwise 0.
func (p *program) either(candidates []candidate, format string, indexes ...any) variable {
	v := p.real(1, format, indexes...)
	for _, c := range candidates {
		p.atMost("either", 0, c.taken.plus(), v.minus())
	}
	p.atLeast("either", 0, anyOf(candidates).with(v.minus())...)
	return v
}

// positive equals the value where that is above 0, and otherwise 0. The value lies no further from 0 than most.
func (p *program) positive(value sum, most float64) variable {
	v := p.real(most, "positive%d", p.rowCount)
	above := p.binary("%s_above", v)
	p.atMost("positive", 0, value.with(v.minus())...)
	p.atMost("positive", 0, v.plus(), above.times(-most))
	p.atMostIf(above, most, "positive", 0, sum{v.plus()}.less(value)...)
	return v
}
