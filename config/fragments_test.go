package config

import (
	"strings"
	"testing"
)

// Each slip is tried on every secret. KEY is the secret's last word, and qzx and wvj are the secret's parts.
func TestNoSlipShowsAPartOfASecret(t *testing.T) {
	c, _ := defaults()
	secrets := 0
	for _, s := range c.settings() {
		if !s.value.secret {
			continue
		}
		secrets++
		dot := strings.LastIndex(s.key, ".")
		for _, slip := range []string{
			" {KEY: qzx,wvj}", " {KEY: qzx,wvj,wvj}", " {KEY: qzx,wvj: qzx}", " {KEY: qzx,{wvj}}", " {KEY: qzx,[wvj]}",
			" {KEY: ,wvj}", " {KEY, qzx}", " {KEY qzx}", " {KEY:qzx,wvj}", " {KEY.qzx}", " {qzx}", " {KEY: qzx}wvj}",
			" {KEYs: qzx,wvj}", " {KEYs: qzx,wvj: qzx}", " [KEY: qzx,wvj]", " {KEY: redis://u:qzx,wvj@a}",
			"\n  KEY: {qzx}", "\n  KEYs: {qzx}", "\n  KEY:\n  qzx: wvj", "\n  KEY: qzx\n  wvj", "\n  KEY: qzx: wvj",
			"\n  KEY: *qzx", "\n  KEY: &qzx", "\n  KEY: !qzx", "\n  KEY: !!qzx", "\n  KEY: !!int qzx", "\n  KEY: @qzx",
			"\n  KEY: \"qzx\\wvj\"", "\n  KEY: 'qzx'wvj'", "\n  KEY: |qzx", "\n  KEY_file: qzx",
			" {}\nlog.level: info\n  KEY:qzx", " {}\nkafka.brokers: u:qzx,wvj@a:1",
		} {
			text := s.key[:dot] + ":" + strings.ReplaceAll(slip, "KEY", s.key[dot+1:])
			_, err := load(t, text)
			if err == nil || !strings.Contains(err.Error(), "rosterd.yaml") ||
				strings.Contains(err.Error(), "qzx") || strings.Contains(err.Error(), "wvj") {
				t.Errorf("%q gave: %v", text, err)
			}
		}
	}
	if secrets < 6 {
		t.Errorf("only %d secrets were tried", secrets)
	}
}

func TestAKeyThatIsNotShownIsStillPlaced(t *testing.T) {
	for text, want := range map[string]string{
		"log: {}\nhttp: {token: ab,cd}": "rosterd.yaml:2: column 18: no such setting here",
		"http: {token: ab, lisen: a:1}": "did you mean http.listen",
		"http: {lisen: a:1, token: ab}": "http.lisen: no such setting here; did you mean http.listen?",
	} {
		if _, err := load(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave: %v", text, err)
		}
	}
}
