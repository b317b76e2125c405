package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.api.Configuration;
import org.graupel.api.Evaluation;
import org.graupel.api.Event;
import org.graupel.api.Graupel;
import org.graupel.api.NixPackage;
import org.graupel.api.Profile;
import org.graupel.store.Copier;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * The product's main job, by a user who is not root, on a company's network. The host {@code
 * forge.test} has a private certificate, and only a proxy that wants a password leads there.
 */
@Timeout(300)
class MainJobTest {
  private static final String CACHE = "https://forge.test/cache";

  private Session session;
  private Server forge;
  private ServerSocket proxy;
  private String publicKey;

  @BeforeEach
  void setUpTheCompany(@TempDir Path folder) throws Exception {
    session = new Session(folder);
    assertThat(shell("id -u")).isNotEqualTo("0\n");
    shell(
        """
        ec='-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes'
        openssl req -x509 $ec -keyout ca.key -out ca.pem -subj /CN=Company
        openssl req -x509 $ec -keyout forge.key -out forge.pem -subj /CN=forge.test -CA ca.pem -CAkey ca.key \\
          -addext basicConstraints=CA:false -addext subjectAltName=DNS:forge.test
        openssl pkcs12 -export -in forge.pem -inkey forge.key -out forge.p12 -passout pass:secret

        mkdir -p site greeter-1.0 app
        printf '#include <stdio.h>\\nint main() { puts(GREETING); }\\n' >greeter-1.0/main.c
        tar -czf site/greeter.tar.gz greeter-1.0

        git init -q -b main words
        echo '{ outputs = _: { greeting = "Hello from the cache"; }; }' >words/flake.nix
        git -C words add .
        git -C words -c user.name=test -c user.email=test@example.org commit -qm one
        git clone -q --bare words site/words.git
        git -C site/words.git update-server-info
        """);
    Files.writeString(
        session.folder.resolve("app/flake.nix"),
        """
        {
          inputs.words.url = "git+https://forge.test/words.git?ref=main";
          outputs = { words, ... }: let pkgs = import <graupel> { }; in {
            greeter = pkgs.stdenv.mkDerivation {
              name = "greeter-1.0";
              src = pkgs.fetchzip { url = "https://forge.test/greeter.tar.gz"; sha256 = "%s"; };
              allowSubstitutes = true;
              buildPhase = "cc -DGREETING='\\"${words.greeting}\\"' main.c -o greeter";
              installPhase = "install -D greeter $out/bin/greeter";
            };
          };
        }
        """
            .formatted(session.run("nix-hash --type sha256 greeter-1.0").success().strip()));
    session.run("nix-store --generate-binary-cache-key company-1 secret public").success();
    publicKey = Files.readString(session.folder.resolve("public"));
    forge = Server.secure(session.folder.resolve("site"), session.folder.resolve("forge.p12"));
    proxy = Tunnels.to(forge.port(), "me:p@ss");
    session.environment.put("https_proxy", "http://me:p%40ss@127.0.0.1:" + proxy.getLocalPort());
    session.environment.put("NIX_SSL_CERT_FILE", session.folder + "/ca.pem");
  }

  @AfterEach
  void stop() throws IOException {
    forge.close();
    proxy.close();
  }

  private String shell(String script) throws Exception {
    return Session.finish(session.start("set -e\n" + script)).success();
  }

  private void assertRunsFrom(Path folder) throws Exception {
    assertThat(shell("PATH='" + folder + "':$PATH; cd /; greeter"))
        .isEqualTo("Hello from the cache\n");
    assertThat(forge.requests)
        .anyMatch(request -> request.startsWith("/words.git/"))
        .anyMatch(request -> request.startsWith("/greeter.tar.gz"));
  }

  @Test
  void throughTheCommands() throws Exception {
    String output =
        session
            .run("build --impure --store ./first --print-out-paths ./app#greeter")
            .success()
            .strip();
    assertThat(session.folder.resolve("app/flake.lock")).content().contains("forge.test/words.git");
    session
        .run(
            "copy --store ./first --to "
                + CACHE
                + "?secret-key="
                + session.folder
                + "/secret ./result")
        .success();

    String substitute = "nix-store --realise " + output + " --substituters " + CACHE;
    assertThat(session.run(substitute).err()).contains("not signed by any of the keys");
    assertThat(session.run(substitute + " --trusted-public-keys " + publicKey).err())
        .contains("copying path '" + output + "' from '" + CACHE + "'");

    Session.Result installed = session.run("nix-env --install " + output);
    installed.success();
    Matcher advice = Pattern.compile("export PATH=\"?'?([^'\":]+)").matcher(installed.err());
    assertThat(advice.find()).as(installed.err()).isTrue();
    assertRunsFrom(Path.of(advice.group(1).replace("$HOME", session.folder.toString())));
  }

  @Test
  void throughTheJavaApi() throws Exception {
    Configuration configuration =
        Configuration.commandLine(session.environment).toBuilder()
            .workingDirectory(session.folder)
            .build();
    try (Store store = Stores.open(session.folder + "/first");
        Graupel nix = Graupel.open(store, configuration);
        Evaluation evaluation = nix.evaluation();
        Store cache =
            Stores.open(
                StoreUri.parse(CACHE + "?secret-key=" + session.folder + "/secret"),
                configuration.storeContext())) {
      Path output = evaluation.flake("./app").outputs().get("greeter").build();
      new Copier(store, cache, configuration.storeContext(), _ -> {})
          .copyClosure(
              List.of(StorePath.parse(output.getFileName().toString())), Copier.Signatures.CHECK);
    }

    List<Event> events = new CopyOnWriteArrayList<>();
    Configuration substituting =
        configuration.toBuilder()
            .setting("substituters", CACHE)
            .setting("trusted-public-keys", publicKey)
            .listener(events::add)
            .build();
    Path launchers;
    try (Store store = Stores.open(session.folder + "/second");
        Graupel nix = Graupel.open(store, substituting);
        Evaluation evaluation = nix.evaluation()) {
      NixPackage greeter =
          evaluation.flake("./app").outputs().get("greeter").asPackage().orElseThrow();
      Profile profile = Profile.at(store, session.folder.resolve("profile"));
      profile.update(evaluation, _ -> List.of(greeter));
      launchers = profile.launchers();
    }
    assertThat(events)
        .extracting(Event::toString)
        .anyMatch(event -> event.matches(".*CopyFinished.*-greeter-1.0.*"))
        .noneMatch(event -> event.matches(".*\\bStarted.*-(greeter-1.0|source).drv.*"));
    assertRunsFrom(launchers);
  }
}
