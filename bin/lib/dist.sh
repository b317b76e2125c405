#!/usr/bin/env bash
# Brings target/dist/current up to date: the jars, a Java runtime with Graal, and an AOT cache.
# Each build is a new folder, so commands that are running keep their files.
set -euo pipefail
shopt -s nullglob
unset CDPATH JAVA_TOOL_OPTIONS JDK_JAVA_OPTIONS _JAVA_OPTIONS GRAUPEL_JAVA_OPTIONS
# In the C locale, Java cannot open a checkout whose path is not ASCII.
export LC_ALL=C.UTF-8
cd -P "$(dirname "${BASH_SOURCE[0]}")/../.."
# shellcheck source=bin/lib/packages.sh
source bin/lib/packages.sh
# shellcheck source=bin/lib/jdk.sh
source bin/lib/jdk.sh
# shellcheck source=bin/lib/sources.sh
source bin/lib/sources.sh

dist=$PWD/target/dist
current=$dist/current
quick_tool=(-J-XX:TieredStopAtLevel=1 -J-XX:+UseSerialGC)
# No jdk.graal.compiler: the JDK's is empty, and the real one could then only come in by
# --upgrade-module-path, which rules out the AOT cache.
runtime_modules=java.base,java.desktop,java.logging,java.management,java.net.http,java.sql.rowset
runtime_modules+=,jdk.internal.vm.ci,jdk.jfr,jdk.management,jdk.net,jdk.unsupported,jdk.zipfs

checksums() {
  _graupel_find_sources . -type f -exec cksum {} + | LC_ALL=C sort
}

# Times alone mislead after a copy, a switch of branches and back, or with a wrong clock.
has_same_sources() {
  [[ -x $current/runtime/bin/java ]] && checksums | cmp -s - "$current/sources.sum"
}

build_jars() {
  local version
  rm -rf cli/target/modules
  if ! bin/mvn -B -q -Dquick -Dmaven.test.skip -Pdist -pl cli -am package >"$dist/maven.log" 2>&1; then
    tail -n 40 "$dist/maven.log"
    die "Graupel could not be built; Maven's output is in $dist/maven.log"
  fi
  mv cli/target/modules "$1/lib/modules"
  version=$(sed -n 's/^version=//p' cli/target/maven-archiver/pom.properties)
  cp "cli/target/graupel-cli-$version.jar" "$1/lib/modules"
}

# Links a runtime unless one from the same JDK is there already. Fails if this JDK cannot.
link_runtime() {
  local image=$dist/runtime recipe
  recipe="$JAVA_HOME compact-headers $runtime_modules $(<"$JAVA_HOME/release")"
  if [[ ! -e $image.recipe || $(<"$image.recipe") != "$recipe" ]]; then
    rm -rf "$image" "$image.recipe"
    "$JAVA_HOME/bin/jlink" "${quick_tool[@]}" --add-modules "$runtime_modules" \
      --no-header-files --no-man-pages --output "$image" >"$dist/jlink.log" 2>&1 || return 1
    # The JDK's own classes, shared, for when there is no AOT cache.
    "$image/bin/java" -Xshare:dump -XX:+UseSerialGC -XX:+UseCompactObjectHeaders >>"$dist/jlink.log" 2>&1 || true
    printf '%s' "$recipe" >"$image.recipe"
  fi
  cp -al "$image" "$1/runtime" 2>/dev/null || { rm -rf "$1/runtime" && cp -Rp "$image" "$1/runtime"; }
}

borrow_jdk() {
  echo "warning: this JDK cannot link a runtime (see $dist/jlink.log), so commands will start slower"
  ln -s "$JAVA_HOME" "$1/runtime"
  mkdir "$1/lib/upgrade"
  mv "$1"/lib/modules/compiler-*.jar "$1/lib/upgrade"
}

# Left in their jars, these would be unpacked at each start, into folders that may be read-only.
unpack_native_libraries() (
  local system machine sqlite brotli
  system=$(uname -s | tr '[:upper:]' '[:lower:]')
  machine=$(uname -m | sed 's/x86_64/amd64/; s/arm64/aarch64/')
  mkdir "$1/lib/native" "$1/unpacked"
  cd "$1/unpacked"
  sqlite=$("$JAVA_HOME/bin/java" -cp ../lib/modules/sqlite-jdbc-*.jar org.sqlite.util.OSInfo)
  "$JAVA_HOME/bin/jar" "${quick_tool[@]}" xf ../lib/modules/sqlite-jdbc-*.jar "org/sqlite/native/$sqlite/"
  "$JAVA_HOME/bin/jar" "${quick_tool[@]}" xf ../lib/modules/truffle-api-*.jar \
    "META-INF/resources/engine/libtruffleattach/$system/$machine/bin/"
  "$JAVA_HOME/bin/jar" "${quick_tool[@]}" xf ../lib/modules/zstd-jni-*.jar "$system/$machine/"
  for brotli in ../lib/modules/native-*.jar; do
    [[ ! -e $brotli ]] || "$JAVA_HOME/bin/jar" "${quick_tool[@]}" xf "$brotli" lib/
  done
  find . -type f -exec mv {} ../lib/native \;
  rm -r "$1/unpacked"
)

add_launchers() {
  local link
  cp bin/lib/launch.sh "$1/bin/graupel"
  for link in bin/compat/*; do
    ln -s ../graupel "$1/$link"
  done
  cp LICENSE THIRD-PARTY.md "$1"
  cp cli/src/dist/jvm.options "$1/lib"
  printf '%s\n' "$JAVA_HOME" >"$1/lib/jdk"
}

# run_for_training BUILD OPTIONS: with a home and store of its own, and none of the user's settings.
run_for_training() (
  cd "$1/training" &&
    env -i PATH="$PATH" HOME="$PWD" NIX_CONF_DIR="$PWD" \
      GRAUPEL_JAVA_OPTIONS="-XX:AOTConfiguration=recording $2" ../bin/graupel __train commands
)

# In two runs, since -XX:AOTCacheOutput fails where the path has a space.
train() {
  cp -R cli/src/dist/training "$1/training"
  printf 'x: { %s %s }\n' "$(printf 'pkg-%d = x + 1; ' {0..199})" "$(printf "\${toString %d} = x; " {0..19})" \
    >"$1/training/large.nix"
  if ! {
    run_for_training "$1" -XX:AOTMode=record &&
      run_for_training "$1" '-XX:AOTMode=create -XX:AOTCache=graupel.aot' &&
      mv "$1/training/graupel.aot" "$1/lib" &&
      printf '%s\n' "$1" >"$1/lib/trained-in"
  } >"$dist/training.log" 2>&1; then
    echo "warning: no AOT cache was made (see $dist/training.log), so commands will start slower"
  fi
  remove "$1/training"
}

# A store's folders are read-only.
remove() {
  find "$1" -type d ! -perm -200 -exec chmod u+w {} +
  rm -rf "$1"
}

# Keeps the previous build, and any that a command is running from.
remove_old_builds() {
  local build
  for build in "$dist"/build-*; do
    if [[ ! $build -ef $current ]] && ! grep -qsF "/${build##*/}/" /proc/[0-9]*/cmdline; then
      remove "$build"
    fi
  done
}

build() {
  local new
  echo 'Building Graupel...'
  require_jdk
  # Evaluating needs neither the sandbox nor the host's tools, so their absence stops nothing here.
  if [[ $OSTYPE == linux* ]]; then
    (require_programs bwrap cc make) 2>&1 | sed 's/^error: /warning: /' || true
  fi
  remove_old_builds
  new=$dist/build-$(date +%s)-$$
  mkdir -p "$new/bin/compat" "$new/lib"
  echo "${new##*/}" >"$new/generation"
  # First, so that an edit during the build counts as newer.
  checksums >"$new/sources.sum"
  build_jars "$new"
  unpack_native_libraries "$new"
  add_launchers "$new"
  if ! link_runtime "$new"; then
    borrow_jdk "$new"
  elif [[ -n ${GRAUPEL_SKIP_AOT:-} ]]; then
    touch "$new/untrained"
  else
    train "$new"
  fi
  ln -sfn "${new##*/}" "$current"
}

if ! mkdir -p "$dist" 2>/dev/null || [[ ! -w $dist ]]; then
  [[ -x $current/runtime/bin/java ]] ||
    die "Graupel is not built, and you cannot write to $PWD; have its owner run bin/graupel once, or use a clone of your own"
  has_same_sources ||
    echo "warning: the sources have changed, but you cannot write to $PWD; running the last build"
  exit 0
fi

require_programs flock
exec 9>"$dist/lock"
flock 9
if _graupel_is_fresh "$PWD" "$current"; then
  exit 0
fi
touch "$dist/checked"
if ! _graupel_wants_training "$current" && has_same_sources; then
  touch -r "$dist/checked" "$current/sources.sum"
else
  build
fi
