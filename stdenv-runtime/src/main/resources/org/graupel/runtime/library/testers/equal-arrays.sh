# shellcheck shell=bash disable=SC2154,SC2034
# Runs the script of testEqualArrayOrMap, and compares what it leaves with what is expected.

_differences=0

_differ() {
  echo "error: $*" >&2
  _differences=$((_differences + 1))
}

# _compare Array|Map
_compare() {
  local -n _expected=expected$1 _actual=actual$1
  local _key
  for _key in "${!_expected[@]}"; do
    if [[ -z ${_actual[$_key]+set} ]]; then
      _differ "actual$1 lacks [$_key], which should be ${_expected[$_key]@Q}"
    elif [[ ${_actual[$_key]} != "${_expected[$_key]}" ]]; then
      _differ "actual$1[$_key] is ${_actual[$_key]@Q}, but should be ${_expected[$_key]@Q}"
    fi
  done
  for _key in "${!_actual[@]}"; do
    if [[ -z ${_expected[$_key]+set} ]]; then
      _differ "actual$1[$_key] is ${_actual[$_key]@Q}, but should be absent"
    fi
  done
}

declare -ga actualArray=()
declare -gA actualMap=()
readonly expectedArray expectedMap compared
runHook script
# Unsetting an element leaves a gap, which is no difference.
actualArray=("${actualArray[@]}")
for _kind in "${compared[@]}"; do
  _compare "$_kind"
done
((_differences == 0)) || exit 1
touch "$out"
