# shellcheck shell=bash
# Runs hooks, and stops a phase at its first error even where `set -e` is off.

# _call CODE ARGUMENT...: runs a function or a piece of Bash.
_call() {
  if declare -F -- "$1" >/dev/null; then
    "$@"
  else
    eval "$1"
  fi
}

# runHook NAME ARGUMENT...: runs the function or else the attribute NAME, and then each of NAMEHooks.
runHook() {
  local _hook
  local -a _hooks=()
  if declare -F "$1" >/dev/null; then
    "$@"
  else
    eval "${!1-}"
  fi
  concatTo _hooks "${1%Hook}Hooks"
  for _hook in "${_hooks[@]}"; do
    _call "$_hook" "${@:2}"
  done
}

# runOneHook NAME ARGUMENT...: like runHook, but ends with the first that succeeds.
runOneHook() {
  local _hook
  local -a _hooks=()
  if declare -F "$1" >/dev/null; then
    _hooks=("$1")
  elif [[ -n ${!1-} ]]; then
    _hooks=("${!1}")
  fi
  concatTo _hooks "${1%Hook}Hooks"
  for _hook in "${_hooks[@]}"; do
    if _call "$_hook" "${@:2}"; then
      return 0
    fi
  done
  return 1
}

# Whether the user of a nix-shell has called the function, and nothing yet stops it at an error.
_byHand() {
  [[ -n ${IN_NIX_SHELL-} && $- != *e* && -z ${_guarding-} ]]
}

# _guarded FUNCTION ARGUMENT...: at an error, each function returns in turn, up to this one.
_guarded() {
  local - _guarding=1 _status _usersTrap
  _usersTrap=$(trap -p ERR)
  _followOut
  set -E -o pipefail
  trap '_status=$?; [[ -z ${_guarding-} || ${FUNCNAME[0]} == _guarded ]] || return "$_status"' ERR
  "$@"
  _status=$?
  eval "${_usersTrap:-trap - ERR}"
  return "$_status"
}

exitHandler() {
  local exitCode=$?
  set +e
  if ((exitCode == 0)); then
    runHook exitHook
  else
    runHook failureHook
  fi
  exit "$exitCode"
}
