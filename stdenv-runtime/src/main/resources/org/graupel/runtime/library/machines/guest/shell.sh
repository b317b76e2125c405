# shellcheck shell=bash
# Runs the driver's commands in a guest. A request is a time limit and a command, each ended by a
# NUL. The answer is one line: the output in Base64, a space and the exit status.
set +e
exec 3<>"$(echo /dev/vport*)" 2>/dev/console
# shellcheck source=/dev/null
source /etc/profile
export USER=root HOME=/root PAGER=
cd /tmp || exit
echo ready >&3
while IFS= read -rd '' limit <&3 && IFS= read -rd '' command <&3; do
  /usr/bin/timeout --kill-after=5 "$limit" /bin/bash -euo pipefail -c "$command" </dev/null 3>&- | /usr/bin/base64 -w0 >&3
  echo " ${PIPESTATUS[0]}" >&3
done
