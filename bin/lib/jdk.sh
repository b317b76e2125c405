# shellcheck shell=bash
# Finds a JDK 25, whatever the shell's own java is. Source this file after packages.sh.

# Whether a folder is a whole JDK 25. It starts no process, since every command pays for this.
is_jdk_25() {
  local line
  [[ -x $1/bin/javac && -r $1/release ]] || return 1
  while IFS= read -r line || [[ -n $line ]]; do
    [[ $line == JAVA_VERSION=\"25[\".+-]* ]] && return
  done <"$1/release"
  return 1
}

# Exports JAVA_HOME as the first of these folders that is a JDK 25, or fails.
use_first_jdk() {
  local home
  for home; do
    if [[ -n $home ]] && is_jdk_25 "$home"; then
      export JAVA_HOME=$home
      return
    fi
  done
  return 1
}

# Exports JAVA_HOME as a JDK 25 from JAVA_HOME, PATH or the usual places, or fails.
find_jdk() {
  local folder folders javac user=${HOME:-/nonexistent}
  use_first_jdk "${JAVA_HOME:-}" && return
  IFS=: read -ra folders <<<"$PATH"
  for folder in "${folders[@]}"; do
    javac=$folder/javac
    [[ -x $javac ]] || continue
    javac=$(readlink -f "$javac") || continue
    use_first_jdk "${javac%/bin/javac}" && return
  done
  use_first_jdk "${JAVA_HOME_25_X64:-}" "${JAVA_HOME_25_ARM64:-}" \
    /usr/lib/jvm/* /usr/lib64/jvm/* /usr/java/* /usr/local/*jdk* /opt/java/* /opt/*jdk* /opt/graalvm* \
    "${SDKMAN_DIR:-$user/.sdkman}"/candidates/java/* "$user"/.jdks/* "$user"/.gradle/jdks/* \
    "$user"/.asdf/installs/java/* "$user"/.local/share/mise/installs/java/* \
    {"$user",}/Library/Java/JavaVirtualMachines/*/Contents/Home \
    {/opt/homebrew,/usr/local}/opt/openjdk*/libexec/openjdk.jdk/Contents/Home
}

# Like find_jdk, but installs the system's JDK 25 if there is none, or ends the script.
require_jdk() {
  find_jdk && return
  install_programs jdk && find_jdk && return
  die 'Graupel needs a JDK 25. If your system has no such package, unpack one (Temurin, for example) and set JAVA_HOME to it.'
}
