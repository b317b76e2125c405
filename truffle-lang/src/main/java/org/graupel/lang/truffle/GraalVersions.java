package org.graupel.lang.truffle;

import com.oracle.truffle.api.Truffle;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import org.graalvm.polyglot.Engine;

/** Finds GraalVM artifacts of different versions, which Maven's nearest-wins rule easily mixes. */
final class GraalVersions {
  private GraalVersions() {}

  /** A sentence to add to a failure of Truffle; empty if the versions agree or are unknown. */
  static String advice() {
    String polyglot = versionOf(Engine.class, "org.graalvm.polyglot");
    String truffle = versionOf(Truffle.class, "org.graalvm.truffle");
    return polyglot.isEmpty() || truffle.isEmpty() || polyglot.equals(truffle)
        ? ""
        : " The artifact 'polyglot' has version "
            + polyglot
            + " and 'truffle-api' has "
            + truffle
            + "; give all of org.graalvm one version.";
  }

  private static String versionOf(Class<?> member, String module) {
    try (InputStream in = member.getResourceAsStream("/META-INF/graalvm/" + module + "/version")) {
      return in == null ? "" : new String(in.readAllBytes(), StandardCharsets.UTF_8).strip();
    } catch (IOException e) {
      return "";
    }
  }
}
