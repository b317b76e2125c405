# shellcheck shell=bash
# Makes the repositories and archives that FetchersTest fetches, in the working folder.
set -eu
export LC_ALL=C.UTF-8 HGUSER=test
git config --global user.name test
git config --global user.email test@example.org
git config --global init.defaultBranch main
git config --global protocol.file.allow always

mkdir -p tree/{bin,empty,docs/private} victim
echo 42 >tree/default.nix
echo 'echo hello' >tree/bin/hello
chmod +x tree/bin/hello
ln -s bin//hello tree/link
ln tree/default.nix tree/hard
touch tree/café "tree/$(printf 'long%.0s' {1..40})" tree/docs/{a.md,b.txt,private/c}
printf '*.md export-ignore\nprivate export-ignore\n' >tree/docs/.gitattributes
touch -d @1900000000 tree/default.nix

for suffix in gz xz bz2 zst; do
  tar -caf tree.tar.$suffix tree
done
tar -cf pax.tar --format=pax tree
tar -cf flat.tar -C tree .
zip -qry tree.zip tree
cp -R tree odd
touch odd/$'caf\351'
tar -cf odd.tar odd
tar -cPf upwards.tar --transform 's,^tree,../../escaped,S' tree 2>/dev/null
head -c 300 tree.tar.gz >cut.tar.gz
head -c 5M /dev/zero >zeros
tar -czf zeros.tar.gz zeros
ln -s "$PWD/victim" way
tar -cf through-link.tar way
tar -rf through-link.tar --transform 's,^,way/,' zeros

commit() {
  git -C "$1" add -A
  git -C "$1" commit -qm "$2"
}
git init -q inner
echo inner >inner/file
commit inner first
cp -R tree repo
git init -q repo
commit repo first
git -C repo rev-parse HEAD >first
git -C repo tag -am tagged v1
git -C repo branch old
git -C repo submodule -q add ../inner sub
commit repo second
echo untracked >repo/untracked
cp -a repo dirty
echo changed >dirty/bin/hello
rm dirty/café
touch dirty/added
git -C dirty add -N added
cp -a repo dirty-submodule
echo changed >dirty-submodule/sub/file
git clone -q repo detached
git -C detached checkout -q v1
git clone -q --depth 1 "file://$PWD/repo" shallow
git -C shallow worktree add -q ../shallow-worktree
git init -q unborn
git clone -q --bare repo bare.git
git -C bare.git update-server-info

# Runs what ssh would run on the other machine.
cat >ssh <<'END'
#!/bin/sh
shift
exec sh -c "$*"
END
chmod +x ssh

cp -R tree mercurial
hg -q init mercurial
hg -q --cwd mercurial commit -Am first
hg -q --cwd mercurial tag v1
cp -a mercurial unclean
echo changed >unclean/bin/hello

rev=$(<first)
github=forge/api/v3/repos/owner/repo gitlab=forge/api/v4/projects/owner/repo/repository
mkdir -p $github/{commits,tarball} $gitlab forge/~owner/repo/{archive,info}
echo "{\"commit\":{\"tree\":{\"sha\":\"$(git -C repo rev-parse 'v1^{tree}')\"}},\"sha\":\"$rev\"}" >$github/commits/HEAD
echo "[{\"id\":\"$rev\"}]" >$gitlab/commits
echo 'ref: refs/heads/main' >forge/~owner/repo/HEAD
printf '%s\trefs/heads/main\n' "$rev" >forge/~owner/repo/info/refs
for archive in "$github/tarball/$rev" $gitlab/archive.tar.gz "forge/~owner/repo/archive/$rev.tar.gz"; do
  git -C repo archive --format tar.gz --prefix repo/ v1 >"$archive"
done
keys=(-keystore forge.p12 -storepass secret -alias forge -J-XX:TieredStopAtLevel=1)
"$KEYTOOL" -genkeypair "${keys[@]}" -keyalg EC -dname CN=forge.test -ext san=dns:forge.test
"$KEYTOOL" -exportcert "${keys[@]}" -rfc >forge.pem
