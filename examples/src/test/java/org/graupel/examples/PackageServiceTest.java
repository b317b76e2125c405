package org.graupel.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import org.graupel.api.Graupel;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PackageServiceTest {
  private static String get(PackageService service, String attribute) throws Exception {
    try (HttpClient client = HttpClient.newHttpClient()) {
      HttpResponse<String> response =
          client.send(
              HttpRequest.newBuilder(
                      URI.create("http://127.0.0.1:" + service.port() + "/" + attribute))
                  .build(),
              HttpResponse.BodyHandlers.ofString());
      return response.statusCode() + " " + response.body();
    }
  }

  @Test
  void answersFromTheFilesAsTheyAreNow(@TempDir Path folder) throws Exception {
    Files.writeString(
        folder.resolve("default.nix"),
        "{ system }: { tool = derivation { inherit system; name = import ./name.nix; builder = \"/bin/sh\"; }; }");
    Files.writeString(folder.resolve("name.nix"), "\"tool-1\"");
    try (Store store = Stores.open("dummy://");
        Graupel nix = Graupel.open(store);
        PackageService service = new PackageService(nix, folder, 0)) {
      assertThat(get(service, "tool")).matches("200 /nix/store/\\w+-tool-1.drv\n");
      assertThat(get(service, "tol")).startsWith("400 ").contains("'tol'");

      Files.writeString(folder.resolve("name.nix"), "\"tool-2\"");

      assertThat(get(service, "tool")).matches("200 /nix/store/\\w+-tool-2.drv\n");
    }
  }
}
