# shellcheck shell=bash
# Makes ./configure before it is run.

autoreconfPhase() {
  runHook preAutoreconf
  local -a _flags=()
  concatTo _flags autoreconfFlags
  ((${#_flags[@]} > 0)) || _flags=(--install --force --verbose)
  autoreconf "${_flags[@]}"
  runHook postAutoreconf
}

[[ -n ${dontAutoreconf-} ]] || appendToVar preConfigurePhases autoreconfPhase
