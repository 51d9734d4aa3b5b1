package when

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"
)

//nolint:gochecknoglobals // compiled patterns never change
var (
	fixedZone = pattern(`(?:utc|gmt)? ?([+-]) ?(\d{1,2})(?::?(00|30|45))?$`)
	zoneName  = pattern(`[a-z][a-z _/-]{2,40}$`)
	zoneWord  = regexp.MustCompile(`[a-z]+`)
)

// Zone reads a time zone: a name such as Europe/Berlin in any letter case, its city
// alone, or an offset such as UTC+8. It reads the result's String too. It refuses
// abbreviations, as CST is in both China and Chicago, and EST is often meant as EDT.
func Zone(text string) (*time.Location, error) {
	text = strings.TrimSuffix(strings.TrimSpace(scan(text).folded), "时间")
	text = cmp.Or(map[string]string{
		"北京": "Asia/Shanghai", "上海": "Asia/Shanghai", "中国": "Asia/Shanghai", "beijing": "Asia/Shanghai", "china": "Asia/Shanghai",
		"香港": "Asia/Hong_Kong", "台北": "Asia/Taipei", "新加坡": "Asia/Singapore", "东京": "Asia/Tokyo", "东八区": "UTC+8",
		"伦敦": "Europe/London", "纽约": "America/New_York", "洛杉矶": "America/Los_Angeles", "悉尼": "Australia/Sydney",
	}[strings.ToLower(text)], text)
	if strings.EqualFold(text, "utc") || strings.EqualFold(text, "gmt") {
		return time.UTC, nil
	}
	if m := fixedZone.FindStringSubmatch(text); m != nil && number(m[2]) <= 14 {
		hours, minutes := number(m[2]), number(cmp.Or(m[3], "0"))
		seconds := hours*3600 + minutes*60
		if m[1] == "-" {
			seconds = -seconds
		}
		return time.FixedZone(fmt.Sprintf("UTC%s%02d:%02d", m[1], hours, minutes), seconds), nil
	}
	if !zoneName.MatchString(text) {
		return nil, ErrZone
	}
	typed := strings.ReplaceAll(text, " ", "_")
	titled := zoneWord.ReplaceAllStringFunc(strings.ToLower(typed), func(word string) string { return strings.ToUpper(word[:1]) + word[1:] })
	areas := []string{""}
	if !strings.Contains(text, "/") {
		areas = strings.Fields("Asia/ Europe/ America/ Australia/ Africa/ Pacific/ Atlantic/ Indian/")
	}
	for _, area := range areas {
		for _, name := range []string{titled, typed} {
			if zone, err := time.LoadLocation(area + name); err == nil {
				return zone, nil
			}
		}
	}
	return nil, ErrZone
}
