# shellcheck shell=bash
# Runs the phases in order.

_isSkipped() {
  case $1 in
    unpackPhase) [[ -n ${dontUnpack-} ]] ;;
    patchPhase) [[ -n ${dontPatch-} ]] ;;
    configurePhase) [[ -n ${dontConfigure-} ]] ;;
    buildPhase) [[ -n ${dontBuild-} ]] ;;
    checkPhase) [[ -z ${doCheck-} ]] ;;
    installPhase) [[ -n ${dontInstall-} ]] ;;
    fixupPhase) [[ -n ${dontFixup-} ]] ;;
    installCheckPhase) [[ -z ${doInstallCheck-} ]] ;;
    distPhase) [[ -z ${doDist-} ]] ;;
    *) false ;;
  esac
}

showPhaseHeader() {
  echo "Running phase: $1"
  if [[ -n ${NIX_LOG_FD-} ]]; then
    printf '@nix { "action": "setPhase", "phase": "%s" }\n' "$1" >&"$NIX_LOG_FD"
  fi
}

# runPhase NAME: runs the attribute NAME, or else the function.
runPhase() {
  if _byHand; then _guarded "${FUNCNAME[0]}" "$1"; return; fi
  local curPhase=$1
  if _isSkipped "$curPhase"; then
    return 0
  fi
  showPhaseHeader "$curPhase"
  eval "${!curPhase:-$curPhase}"
  if [[ $curPhase == unpackPhase ]]; then
    cd -- "${sourceRoot:-.}" || _fail "cannot enter the source root"
  fi
}

genericBuild() {
  if _byHand; then _guarded "${FUNCNAME[0]}"; return; fi
  local _phase
  local -a _phases=()
  if [[ -f ${buildCommandPath-} ]]; then
    # shellcheck source=/dev/null
    source "$buildCommandPath"
    return
  elif [[ -n ${buildCommand-} ]]; then
    eval "$buildCommand"
    return
  fi
  if [[ -z ${phases[*]-} ]]; then
    phases="${prePhases[*]-} unpackPhase patchPhase ${preConfigurePhases[*]-} configurePhase \
      ${preBuildPhases[*]-} buildPhase checkPhase ${preInstallPhases[*]-} installPhase \
      ${preFixupPhases[*]-} fixupPhase installCheckPhase ${preDistPhases[*]-} distPhase ${postPhases[*]-}"
  fi
  read -r -d '' -a _phases <<<"${phases[*]}" || true
  for _phase in "${_phases[@]}"; do
    runPhase "$_phase"
  done
}
