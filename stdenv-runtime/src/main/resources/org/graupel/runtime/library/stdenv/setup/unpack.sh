# shellcheck shell=bash
# The phases that prepare the source: unpack and patch.

# stripHash PATH: prints the last part of a path without its store hash.
stripHash() {
  local _base=${1%/}
  _base=${_base##*/}
  if [[ $_base =~ ^[a-z0-9]{32}- ]]; then
    _base=${_base:33}
  fi
  printf '%s\n' "$_base"
}

unpackFile() {
  local curSrc=$1
  echo "unpacking source archive $curSrc"
  if [[ -n ${unpackCmd-} ]]; then
    eval "$unpackCmd"
  elif [[ -d $curSrc ]]; then
    cp -R --preserve=mode,timestamps -- "$curSrc/." "$(stripHash "$curSrc")"
  else
    case $curSrc in
      *.tar | *.tar.* | *.tgz | *.tbz | *.tbz2 | *.txz) tar --no-same-owner -xf "$curSrc" ;;
      *.zip) unzip -q "$curSrc" ;;
      *) _fail "do not know how to unpack source archive $curSrc; set 'unpackCmd' or 'dontUnpack'" ;;
    esac
  fi
}

unpackPhase() {
  runHook preUnpack
  local _entry
  local -a _sources=() _made=()
  local -A _before=()
  _collect _sources srcs
  if ((${#_sources[@]} == 0)); then
    [[ -n ${src-} ]] || _fail "there is nothing to unpack; set 'src', 'srcs' or 'dontUnpack'"
    _sources=("$src")
  fi
  for _entry in */; do
    _before[$_entry]=1
  done
  for _entry in "${_sources[@]}"; do
    unpackFile "$_entry"
  done

  if [[ -n ${setSourceRoot-} ]]; then
    runHook setSourceRoot
  elif [[ -z ${sourceRoot-} ]]; then
    for _entry in */; do
      if [[ -d $_entry && -z ${_before[$_entry]-} ]]; then
        _made+=("${_entry%/}")
      fi
    done
    ((${#_made[@]} == 1)) || _fail "unpacking made ${#_made[@]} folders instead of one; set 'sourceRoot'"
    sourceRoot=${_made[0]}
  fi
  echo "source root is $sourceRoot"
  if [[ -z ${dontMakeSourcesWritable-} ]]; then
    chmod -R u+w -- "$sourceRoot"
  fi
  runHook postUnpack
}

patchPhase() {
  runHook prePatch
  local _patch
  local -a _patches=() _flags=()
  _collect _patches patches
  _collect _flags patchFlags
  for _patch in "${_patches[@]}"; do
    echo "applying patch $_patch"
    case $_patch in
      *.gz) gzip -dc ;;
      *.bz2) bzip2 -dc ;;
      *.xz) xz -dc ;;
      *) cat ;;
    esac <"$_patch" | patch "${_flags[@]:--p1}"
  done
  runHook postPatch
}
