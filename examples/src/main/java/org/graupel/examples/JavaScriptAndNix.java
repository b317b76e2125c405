package org.graupel.examples;

import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.PolyglotAccess;

/** JavaScript calls a Nix function, which calls JavaScript back. */
final class JavaScriptAndNix {
  private JavaScriptAndNix() {}

  static void main() {
    try (Context context =
        Context.newBuilder("js", "nix")
            .allowPolyglotAccess(PolyglotAccess.ALL)
            .option("engine.WarnInterpreterOnly", "false")
            .build()) {
      context.eval(
          "js",
          """
          const greet = Polyglot.eval('nix', '{ names, shout }: map (name: shout ("hello, " + name)) names');
          const lines = greet({ names: ['Ada', 'Eelco'], shout: text => text.toUpperCase() });
          console.log(Array.from(lines).join('; '));
          """);
    }
  }
}
