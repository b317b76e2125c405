# shellcheck shell=bash disable=SC2154
# Checks one revision out.

export HOME=$TMPDIR GIT_TERMINAL_PROMPT=0
git config --global safe.directory '*'
git init --quiet --initial-branch=master --template= "$out"
cd "$out" || exit
git remote add -- origin "$url"
runHook preFetch
echo "fetching $rev from $url"

# Not every server hands out a single commit, and none takes a shortened one.
if [[ -z ${deepClone-} ]] && git fetch --quiet --depth 1 -- origin "$rev"; then
  commit=FETCH_HEAD
else
  git fetch --quiet --tags origin '+refs/heads/*:refs/remotes/origin/*' +HEAD:refs/remotes/origin/HEAD ||
    git fetch --quiet --tags origin
  commit=$(git rev-parse --quiet --verify --end-of-options "origin/${rev#refs/heads/}^{commit}" ||
    git rev-parse --quiet --verify --end-of-options "$rev^{commit}") || _fail "'$url' has no revision '$rev'"
fi
if [[ -n $sparseCheckout ]]; then
  printf %s "$sparseCheckout" | git sparse-checkout set --stdin "--${nonConeMode:+no-}cone"
fi
git checkout --quiet -B "${branchName:-fetchgit}" "$commit"
[[ -z $fetchSubmodules ]] || git submodule --quiet update --init --recursive
[[ -z ${fetchLFS-} ]] || git lfs pull

if [[ -z ${leaveDotGit-${deepClone-}} ]]; then
  find . -name .git -prune -exec rm -rf {} +
else
  # These hold times and inode numbers.
  find . -path '*/.git/*' \( -name logs -o -name index -o -name FETCH_HEAD -o -name ORIG_HEAD \) -prune -exec rm -rf {} +
fi
if [[ -n ${rootDir-} ]]; then
  cd "$TMPDIR" || exit
  mv "$out" checkout
  mv "checkout/$rootDir" "$out"
fi
runHook postFetch
