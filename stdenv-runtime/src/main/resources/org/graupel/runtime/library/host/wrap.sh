# shellcheck shell=bash disable=SC2154,SC2016
# Builds a host package. Its programs are scripts, since profiles drop links that leave the store.

mkdir "$out"
for program in $programs; do
  mkdir -p "$out/bin"
  wrapper=$out/bin/${program##*/}
  read -r -n 80 first <"$program" || first=
  {
    # With -p, Bash reads no BASH_ENV and passes the environment on untouched.
    echo "#!$SHELL -p"
    if [[ $first == '#!'*/env\ * ]]; then
      printf 'PATH=${PATH:+$PATH:}%q\n' "$hostPath"
    fi
    if [[ -n ${compilerWrapper-} && ${program##*/} =~ ^(cc|gcc|ld|clang|[cg]\+\+|clang\+\+)$ ]]; then
      printf 'program=%q\n' "$program"
      cat "$compilerWrapper"
    else
      printf 'exec %q "$@"\n' "$program"
    fi
  } >"$wrapper"
  chmod +x "$wrapper"
done
if [[ -n ${hook-} ]]; then
  install -D -m 644 "$hook" "$out/nix-support/setup-hook"
fi
