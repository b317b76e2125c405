# shellcheck shell=bash disable=SC2154
# Configures with CMake, in a folder of its own.

cmakeConfigurePhase() {
  runHook preConfigure
  local _source=${cmakeDir:-.}
  local -a _flags=(
    "-DCMAKE_INSTALL_PREFIX=$prefix" "-DCMAKE_BUILD_TYPE=${cmakeBuildType:-Release}"
    "-DCMAKE_INSTALL_BINDIR=${!outputBin}/bin" "-DCMAKE_INSTALL_LIBDIR=${!outputLib}/lib"
    "-DCMAKE_INSTALL_INCLUDEDIR=${!outputInclude}/include"
  )
  if [[ -z ${dontUseCmakeBuildDir-} ]]; then
    _source=${cmakeDir:-$PWD}
    mkdir -p "${cmakeBuildDir:-build}"
    cd "${cmakeBuildDir:-build}" || return
  fi
  [[ -n ${doCheck-} ]] || _flags+=(-DBUILD_TESTING=OFF)
  [[ ${buildPhase-} != ninjaBuildPhase ]] || _flags+=(-GNinja)
  concatTo _flags cmakeFlags cmakeFlagsArray
  echoCmd 'cmake flags' "${_flags[@]}"
  cmake "$_source" "${_flags[@]}"
  : "${enableParallelBuilding=1}"
  runHook postConfigure
}

if [[ -z ${dontUseCmakeConfigure-} ]]; then
  : "${configurePhase:=cmakeConfigurePhase}"
fi
