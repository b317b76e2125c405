package org.graupel.fetchers.git;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.graupel.fetchers.Fetchers;
import org.graupel.fetchers.local.HostCommand;
import org.graupel.store.Fetcher;
import org.graupel.store.Input;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.spi.FetcherService;

/** A user's home, a store, and an {@code ssh} that runs its command on this machine. */
final class GitFixture implements FetcherService.Scope, AutoCloseable {
  final Path home;
  final Store store = Stores.open("memory://");
  final Map<String, String> environment = new HashMap<>();
  final Map<String, String> settings = new HashMap<>();
  final List<String> warnings = new ArrayList<>();

  GitFixture(Path folder) throws IOException {
    home = folder.toRealPath();
    environment.put("HOME", home.toString());
    environment.put(
        "GIT_SSH_COMMAND", "f() { PATH='" + System.getenv("PATH") + "' /bin/sh -c \"$2\"; }; f");
    environment.put("GIT_SSH_VARIANT", "simple");
    for (String role : List.of("GIT_AUTHOR_", "GIT_COMMITTER_")) {
      environment.put(role + "NAME", "test");
      environment.put(role + "EMAIL", "test@example.org");
      environment.put(role + "DATE", "1700000000 +0000");
    }
  }

  static String resource(String name) throws IOException {
    try (InputStream in = GitFixture.class.getResourceAsStream("/" + name)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  /** Makes {@code repo} in the home, and runs the commands in it. */
  void makeRepository(String commands) throws Exception {
    shell(resource("repository.sh") + commands + "\ntrue");
  }

  String shell(String script) throws Exception {
    Map<String, String> variables = new HashMap<>(environment);
    variables.remove("PATH");
    HostCommand.Result result =
        HostCommand.run(List.of("bash", "-c", script), home, variables, "").orElseThrow();
    assertThat(result.status()).as(result.errors()).isZero();
    return result.output().strip();
  }

  void hasGit(boolean installed) {
    if (!installed) {
      environment.put("PATH", home + "/no-programs");
    }
  }

  Fetcher.Fetched fetch(Input input) throws InterruptedException {
    try (Fetchers fetchers =
        new Fetchers(store, new NixSettings(settings), environment, List.of(), warnings::add)) {
      return fetchers.fetch(fetchers.check(input), this);
    }
  }

  @Override
  public void checkAllowed(String location) {}

  @Override
  public void protect(StorePath path) {}

  @Override
  public boolean substitute(StorePath path) {
    return false;
  }

  @Override
  public void close() {
    store.close();
  }
}
