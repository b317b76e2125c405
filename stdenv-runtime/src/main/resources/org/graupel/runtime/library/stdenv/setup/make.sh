# shellcheck shell=bash
# The phases of a package that uses ./configure and make.

_hasMakefile() {
  [[ -n ${makefile-} || -e GNUmakefile || -e makefile || -e Makefile ]]
}

_hasTarget() {
  local -a _flags=(${makefile:+-f "$makefile"})
  concatTo _flags makeFlags makeFlagsArray
  make -n "${_flags[@]}" "$1" &>/dev/null
}

# _make PARALLEL NAME...: runs make with makeFlags and the words of the named attributes.
_make() {
  local -a _flags=(${makefile:+-f "$makefile"} ${1:+"-j${NIX_BUILD_CORES:-1}"} "SHELL=$SHELL")
  concatTo _flags makeFlags makeFlagsArray "${@:2}"
  echoCmd 'make flags' "${_flags[@]}"
  make "${_flags[@]}"
}

configurePhase() {
  if _byHand; then _guarded "${FUNCNAME[0]}"; return; fi
  runHook preConfigure
  local -a _command=() _flags=()
  if [[ -z ${configureScript-} && -x ./configure ]]; then
    configureScript=./configure
  fi
  if [[ -n ${configureScript-} ]]; then
    concatTo _command configureScript
    if [[ -z ${dontAddPrefix-} ]]; then
      _flags+=("${prefixKey:---prefix=}${prefix-}")
    fi
    if [[ -z ${dontAddDisableDepTrack-} ]] && grep -qs dependency-tracking "${_command[0]}"; then
      _flags+=(--disable-dependency-tracking)
    fi
    if [[ -z ${dontDisableStatic-} ]] && grep -qs enable-static "${_command[0]}"; then
      _flags+=(--disable-static)
    fi
    _addOutputFlags _flags
    concatTo _flags configureFlags configureFlagsArray
    echoCmd 'configure flags' "${_flags[@]}"
    "${_command[@]}" "${_flags[@]}"
  else
    echo "no configure script, doing nothing"
  fi
  runHook postConfigure
}

buildPhase() {
  if _byHand; then _guarded "${FUNCNAME[0]}"; return; fi
  runHook preBuild
  if _hasMakefile || [[ -n ${makeFlags-} ]]; then
    _make "${enableParallelBuilding-}" buildFlags buildFlagsArray
  else
    echo "no Makefile, doing nothing"
  fi
  runHook postBuild
}

checkPhase() {
  if _byHand; then _guarded "${FUNCNAME[0]}"; return; fi
  runHook preCheck
  local _target
  for _target in check test; do
    if [[ -z ${checkTarget-} ]] && _hasTarget "$_target"; then
      checkTarget=$_target
    fi
  done
  if [[ -n ${checkTarget-} ]]; then
    _make "${enableParallelChecking-${enableParallelBuilding-}}" checkFlags=VERBOSE=y checkFlagsArray checkTarget
  else
    echo "no check or test target, doing nothing"
  fi
  runHook postCheck
}

installPhase() {
  if _byHand; then _guarded "${FUNCNAME[0]}"; return; fi
  runHook preInstall
  if _hasMakefile || [[ -n ${makeFlags-} ]]; then
    [[ -z ${prefix-} ]] || mkdir -p "$prefix"
    _make "${enableParallelInstalling-}" installFlags installFlagsArray installTargets=install
  else
    echo "no Makefile, doing nothing"
  fi
  runHook postInstall
}

installCheckPhase() {
  if _byHand; then _guarded "${FUNCNAME[0]}"; return; fi
  runHook preInstallCheck
  if [[ -n ${installCheckTarget-} ]] || _hasTarget installcheck; then
    _make "${enableParallelChecking-}" installCheckFlags installCheckFlagsArray installCheckTarget=installcheck
  else
    echo "no installcheck target, doing nothing"
  fi
  runHook postInstallCheck
}

distPhase() {
  if _byHand; then _guarded "${FUNCNAME[0]}"; return; fi
  runHook preDist
  local _pattern
  local -a _patterns=()
  _make '' distFlags distFlagsArray distTarget=dist
  if [[ -z ${dontCopyDist-} ]]; then
    mkdir -p "${out-}/tarballs"
    concatTo _patterns 'tarballs=*.tar.gz'
    for _pattern in "${_patterns[@]}"; do
      # shellcheck disable=SC2086 # It is a pattern.
      cp -p -t "$out/tarballs" -- $_pattern
    done
  fi
  runHook postDist
}
