# shellcheck shell=bash disable=SC2154
# Configures with Meson. The hook of Ninja does the rest.

mesonConfigurePhase() {
  runHook preConfigure
  local -a _flags=(
    "--prefix=$prefix" "--buildtype=${mesonBuildType:-plain}" --wrap-mode=nodownload
    "--bindir=${!outputBin}/bin" "--libdir=${!outputLib}/lib" "--includedir=${!outputInclude}/include"
  )
  concatTo _flags mesonFlags mesonFlagsArray
  echoCmd 'meson flags' "${_flags[@]}"
  meson setup "${mesonBuildDir:-build}" "${_flags[@]}"
  cd "${mesonBuildDir:-build}" || return
  runHook postConfigure
}

if [[ -z ${dontUseMesonConfigure-} ]]; then
  : "${configurePhase:=mesonConfigurePhase}"
fi
