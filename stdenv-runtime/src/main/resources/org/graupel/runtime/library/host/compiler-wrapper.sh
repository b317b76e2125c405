# shellcheck shell=bash disable=SC2154
# Runs the compiler or linker $program with the flags of the build's inputs.

if [[ -n ${_GRAUPEL_FLAGS_ADDED-} && $program == */ld ]]; then
  exec "$program" "$@"
fi
read -r -d '' -a compileFlags <<<"${NIX_CFLAGS_COMPILE-}"
read -r -d '' -a driverFlags <<<"${NIX_CFLAGS_LINK-}"
read -r -d '' -a linkFlags <<<"${NIX_LDFLAGS-}"

hasInput='' stopsEarly='' static='' pending=''
folders=() libraries=() runPath=()
for word in "$@" "${linkFlags[@]/#/$'\1'}"; do
  [[ $word == -?* || $word == $'\1'* ]] || hasInput=1
  word=$pending${word#$'\1'} pending=''
  case $word in
    -c | -S | -E | -M | -MM | -fsyntax-only | c-header | c++-header) stopsEarly=1 ;;
    -static | -static-pie | -r) static=1 ;;
    -L | -l) pending=$word ;;
    -L*) folders+=("${word#-L}") ;;
    -l:*) libraries+=("${word#-l:}") ;;
    -l*) libraries+=("lib${word#-l}.so") ;;
    /*.so | /*.so.*) folders+=("${word%/*}") libraries+=("${word##*/}") ;;
  esac
done

# Only folders that supply a library enter the run path, so that other inputs stay out of the closure.
for folder in "${folders[@]}"; do
  [[ $folder == "${NIX_STORE:-/nix/store}"/* && " ${runPath[*]} " != *" $folder "* ]] || continue
  for library in "${libraries[@]}"; do
    if [[ -e $folder/$library ]]; then
      runPath+=(-rpath "$folder")
      break
    fi
  done
done
if [[ -n ${NIX_LIB_OUTPUT-} && -n ${!NIX_LIB_OUTPUT-} && -z ${NIX_NO_SELF_RPATH-} ]]; then
  runPath+=(-rpath "${!NIX_LIB_OUTPUT}/lib")
fi
[[ -n $static ]] || linkFlags+=("${runPath[@]}")

if [[ $program == */ld ]]; then
  exec "$program" "$@" ${hasInput:+"${linkFlags[@]}"}
fi
if [[ -n $hasInput && -z $stopsEarly ]]; then
  compileFlags+=("${driverFlags[@]}")
  for word in "${linkFlags[@]}"; do
    case $word in
      -L?* | -l?*) compileFlags+=("$word") ;;
      *) compileFlags+=(-Xlinker "$word") ;;
    esac
  done
fi
_GRAUPEL_FLAGS_ADDED=1 exec "$program" "$@" "${compileFlags[@]}"
