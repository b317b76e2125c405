# shellcheck shell=bash
# Makes the repository that every case starts in.
set -e

commit() { git add -A && git commit -qm change --allow-empty; }

# attributes LINE...: commits them.
attributes() { printf '%s\n' "$@" >.gitattributes && commit; }

# Checks all files out anew.
checkout() { git ls-files -z | xargs -0 rm && git checkout -q .; }

# Makes the index trust the files' times, or doubt them. The pause outlasts a tick of the kernel's file clock.
settle() { git ls-files -z | xargs -0 touch -h -d @1000 && git update-index -q --refresh && sleep 0.02; }
unsettle() { git ls-files -z | xargs -0 touch -h -d @2000; }

submodule() {
  git init -q -b main ../sub
  (cd ../sub && echo s >inner && commit)
  git -c protocol.file.allow=always submodule -q add ../sub "${1:-sub}"
  commit
}

git init -q -b main repo
cd repo
mkdir -p a/deep b
echo 1 >a/f
echo 2 >a/deep/g.tmp
echo 3 >b/h.tmp
printf 'one\ntwo\n' >top
ln -s top link
commit
