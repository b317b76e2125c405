# shellcheck shell=bash
# Builds, checks and installs with Ninja.

# _ninja STEP NAME...: runs Ninja between the step's hooks, with the words of the named attributes.
_ninja() {
  runHook "pre$1"
  local -a _flags=("-j${NIX_BUILD_CORES:-1}")
  concatTo _flags ninjaFlags ninjaFlagsArray "${@:2}"
  TERM=dumb ninja "${_flags[@]}"
  runHook "post$1"
}

ninjaBuildPhase() { _ninja Build; }
ninjaCheckPhase() { _ninja Check checkTarget=test; }
ninjaInstallPhase() { _ninja Install installTargets=install; }

[[ -n ${dontUseNinjaBuild-} ]] || : "${buildPhase:=ninjaBuildPhase}"
[[ -n ${dontUseNinjaCheck-} ]] || : "${checkPhase:=ninjaCheckPhase}"
[[ -n ${dontUseNinjaInstall-} ]] || : "${installPhase:=ninjaInstallPhase}"
