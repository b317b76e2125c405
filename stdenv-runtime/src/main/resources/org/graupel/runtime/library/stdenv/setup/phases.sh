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
    *) false ;;
  esac
}

# runPhase NAME: runs the attribute NAME, or else the function.
runPhase() {
  local curPhase=$1
  if _isSkipped "$curPhase"; then
    return
  fi
  if [[ -n ${NIX_LOG_FD-} ]]; then
    printf '@nix { "action": "setPhase", "phase": "%s" }\n' "$curPhase" >&"$NIX_LOG_FD"
  fi
  echo "Running phase: $curPhase"
  eval "${!curPhase:-$curPhase}"
  if [[ $curPhase == unpackPhase ]]; then
    cd -- "${sourceRoot:-.}" || _fail "cannot enter the source root"
  fi
}

genericBuild() {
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
  _collect _phases phases
  if ((${#_phases[@]} == 0)); then
    _collect _phases prePhases
    _phases+=(unpackPhase patchPhase)
    _collect _phases preConfigurePhases
    _phases+=(configurePhase)
    _collect _phases preBuildPhases
    _phases+=(buildPhase checkPhase)
    _collect _phases preInstallPhases
    _phases+=(installPhase)
    _collect _phases postPhases
  fi
  for _phase in "${_phases[@]}"; do
    runPhase "$_phase"
  done
}
