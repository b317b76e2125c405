# shellcheck shell=bash
# The phases of a package that uses ./configure and make.

_hasMakefile() {
  [[ -n ${makefile-} || -e GNUmakefile || -e makefile || -e Makefile ]]
}

# _make PARALLEL NAME...: runs make with makeFlags and the words of the named attributes.
_make() {
  local -a _flags=(${makefile:+-f "$makefile"} ${1:+"-j${NIX_BUILD_CORES:-1}"} "SHELL=$SHELL")
  _collect _flags makeFlags makeFlagsArray "${@:2}"
  echo "make ${_flags[*]}"
  make "${_flags[@]}"
}

configurePhase() {
  runHook preConfigure
  local -a _command=()
  if [[ -z ${configureScript-} && -x ./configure ]]; then
    configureScript=./configure
  fi
  if [[ -n ${configureScript-} ]]; then
    _collect _command configureScript
    if [[ -z ${dontAddPrefix-} ]]; then
      _command+=("${prefixKey:---prefix=}${prefix-}")
    fi
    _collect _command configureFlags configureFlagsArray
    echo "${_command[*]}"
    "${_command[@]}"
  else
    echo "no configure script, doing nothing"
  fi
  runHook postConfigure
}

buildPhase() {
  runHook preBuild
  if _hasMakefile; then
    _make "${enableParallelBuilding-}" buildFlags buildFlagsArray
  else
    echo "no Makefile, doing nothing"
  fi
  runHook postBuild
}

checkPhase() {
  runHook preCheck
  local _target
  if _hasMakefile; then
    for _target in check test; do
      if [[ -z ${checkTarget-} ]] && make -n ${makefile:+-f "$makefile"} "$_target" &>/dev/null; then
        checkTarget=$_target
      fi
    done
  fi
  if [[ -n ${checkTarget-} ]]; then
    _make "${enableParallelChecking-${enableParallelBuilding-}}" checkFlags checkFlagsArray checkTarget
  else
    echo "no check or test target, doing nothing"
  fi
  runHook postCheck
}

installPhase() {
  runHook preInstall
  if _hasMakefile; then
    mkdir -p "${prefix-}"
    : "${installTargets:=install}"
    _make "${enableParallelInstalling-}" installFlags installFlagsArray installTargets
  else
    echo "no Makefile, doing nothing"
  fi
  runHook postInstall
}
