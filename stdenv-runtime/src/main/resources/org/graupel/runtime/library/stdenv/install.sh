# shellcheck shell=bash disable=SC2154
# Builds the standard environment. Its bin folder is all that a build has on PATH at first.

set -f
mkdir -p "$out/bin"
links=()
for tool in $tools; do
  # The link to an absent tool starts to work when the tool is installed.
  program=/usr/bin/$tool
  if [[ ! -e $program && -e /bin/$tool ]]; then
    program=/bin/$tool
  fi
  case $tool in
    sh) ln -s "$builder" "$out/bin/sh" ;;
    cc | c++ | gcc | g++ | ld)
      printf '#!%s -p\nprogram=%q\n%s\n' "$builder" "$program" "$(<"$compilerWrapper")" >"$out/bin/$tool"
      chmod +x "$out/bin/$tool"
      ;;
    *) links+=("$program") ;;
  esac
done
ln -s -t "$out/bin" "${links[@]}"

printf '_standardTools=%q\n_hostShell=%q\n_hasCompiler=%q\n%s\n' \
  "$out/bin" "$builder" "${hostCompiler:+1}" "$(<"$setup")" >"$out/setup"
