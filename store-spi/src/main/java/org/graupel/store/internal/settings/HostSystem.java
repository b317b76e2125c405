package org.graupel.store.internal.settings;

import java.util.Locale;

/** A machine's processor and kernel, under the names that Nix gives them. */
public record HostSystem(String processor, String kernel) {
  public static HostSystem current() {
    return of(System.getProperty("os.arch"), System.getProperty("os.name"));
  }

  /** From Java's {@code os.arch} and {@code os.name}. */
  public static HostSystem of(String arch, String name) {
    String os = name.toLowerCase(Locale.ROOT);
    String processor =
        switch (arch) {
          case "amd64" -> "x86_64";
          case "x86", "i386" -> "i686";
          case "arm64" -> "aarch64";
          case "arm" -> "armv7l";
          case "ppc64le" -> "powerpc64le";
          case "ppc64" -> "powerpc64";
          default -> arch;
        };
    return new HostSystem(
        processor,
        os.startsWith("mac")
            ? "darwin"
            : os.startsWith("windows")
                ? "windows"
                : os.equals("sunos") ? "solaris" : os.replace(" ", ""));
  }

  public boolean isLinux() {
    return kernel.equals("linux");
  }

  @Override
  public String toString() {
    return processor + "-" + kernel;
  }
}
