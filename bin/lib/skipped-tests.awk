# Reads Surefire's XML reports, and prints the skipped tests by reason, with the count for each class.

function attribute(name, text) {
  if (!match(text, " " name "=\"[^\"]*\"")) return ""
  return substr(text, RSTART + length(name) + 3, RLENGTH - length(name) - 4)
}

function record(reason) {
  sub(/^.*Exception: /, "", reason)
  sub(/^Assumption failed: /, "", reason)
  sub(/\]\]>.*/, "", reason)
  gsub(/&apos;/, "'", reason)
  gsub(/&quot;/, "\"", reason)
  if (reason == "") reason = "no reason given"
  if (!(reason in classes)) reasons[++reason_count] = reason
  if (!((reason, class) in count)) classes[reason] = classes[reason] " " class
  count[reason, class]++
  skipped++
}

/<testsuite / {
  class = attribute("name", $0)
  sub(/.*\./, "", class)
  sub(/\$.*/, "", class)
}

/<testcase / { tests++ }

# A disabled test has its reason in an attribute, and an aborted one in its stack trace.
/<skipped/ {
  reason = attribute("message", $0)
  if (reason == "" && index($0, "CDATA[")) reason = substr($0, index($0, "CDATA[") + 6)
  record(reason)
}

END {
  if (tests == 0) exit
  printf "Skipped %d of %d tests%s\n", skipped, tests, skipped ? ":" : "."
  for (i = 1; i <= reason_count; i++) {
    line = ""
    for (j = split(classes[reasons[i]], names, " "); j > 0; j--) {
      line = names[j] " (" count[reasons[i], names[j]] ")" (line == "" ? "" : ", ") line
    }
    printf "  %s\n    %s\n", reasons[i], line
  }
}
