package org.graupel.examples;

import java.net.URI;
import java.util.Map;
import org.graupel.api.Configuration;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.store.Store;
import org.graupel.store.Stores;

/** Gives one engine a builtin that is written in Java. */
final class JavaBuiltin {
  private JavaBuiltin() {}

  static void main() {
    Configuration configuration =
        Configuration.safe().toBuilder()
            .builtin(
                "parseUrl",
                1,
                arguments -> {
                  URI url = new URI(arguments.getFirst().asString());
                  return Map.of("host", url.getHost(), "port", url.getPort());
                })
            .build();
    try (Store store = Stores.open("dummy://");
        Graupel nix = Graupel.open(store, configuration);
        Evaluation evaluation = nix.evaluation()) {
      String code =
          "with builtins.parseUrl \"https://shop.example:8443/\"; \"${host} ${toString (port + 1)}\"";
      System.out.println(evaluation.expression(code).asString());
    }
  }
}
