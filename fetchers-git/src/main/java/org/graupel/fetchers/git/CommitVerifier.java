package org.graupel.fetchers.git;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;
import org.graupel.fetchers.local.HostCommand;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.fetchers.spi.SshPublicKey;
import org.graupel.store.Bytes;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.FileTrees;
import org.jspecify.annotations.Nullable;

/**
 * Checks the SSH signature of a commit with the host's {@code ssh-keygen}. Git is not used, since a
 * repository's configuration could name another program to do the check.
 */
record CommitVerifier(List<SshPublicKey> keys, FetchContext context) {
  private static final List<String> ATTRIBUTES =
      List.of("verifyCommit", "keytype", "publicKey", "publicKeys");
  private static final Pattern SIGNATURE = Pattern.compile("(?md)^gpgsig (.*\\n(?: .*\\n)*+)");

  /** Null if the input asks for no check. */
  static @Nullable CommitVerifier of(Input input, FetchContext context) {
    if (ATTRIBUTES.stream().noneMatch(input.attributes()::containsKey)) {
      return null;
    } else if (!context
        .settings()
        .words("experimental-features", "")
        .contains("verified-fetches")) {
      throw new StoreException(
          "experimental Nix feature 'verified-fetches' is disabled; add '--extra-experimental-features verified-fetches' to enable it");
    }
    List<SshPublicKey> keys = SshPublicKey.of(input);
    return (input.attributes().containsKey("verifyCommit")
            ? input.flag("verifyCommit")
            : !keys.isEmpty())
        ? new CommitVerifier(keys, context)
        : null;
  }

  void verify(Repository repository, ObjectId commit) throws IOException, InterruptedException {
    String text = Bytes.unsafeWrap(repository.parseCommit(commit).getRawBuffer()).toText();
    int headersEnd = text.indexOf("\n\n");
    Matcher signature =
        SIGNATURE.matcher(text).region(0, headersEnd < 0 ? text.length() : headersEnd + 1);
    String failure = "Commit signature verification on commit " + commit.name() + " failed: ";
    if (!signature.find() || !signature.group(1).startsWith("-----BEGIN SSH SIGNATURE-----")) {
      throw new StoreException(failure + "it has no SSH signature");
    }
    Path folder = Files.createTempDirectory("graupel-verify");
    try {
      Files.writeString(
          folder.resolve("signers"),
          keys.stream().map(SshPublicKey::allowedSigner).collect(Collectors.joining()));
      Files.write(
          folder.resolve("signature"),
          Bytes.utf8(signature.group(1).replace("\n ", "\n")).unsafeArray());
      // The first step fails with the clearer message if the key is unknown.
      sshKeygen(folder, failure, "", "find-principals");
      sshKeygen(
          folder,
          failure,
          text.substring(0, signature.start()) + text.substring(signature.end()),
          "verify",
          "-n",
          "git",
          "-I",
          "*");
    } finally {
      FileTrees.delete(folder);
    }
  }

  private void sshKeygen(Path folder, String failure, String input, String... operation)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(List.of("ssh-keygen", "-f", "signers", "-s", "signature", "-Y"));
    command.addAll(List.of(operation));
    HostCommand.Result result =
        HostCommand.run(command, folder, context.environment(), input)
            .orElseThrow(
                () ->
                    new StoreException(
                        "verifying a commit needs the program 'ssh-keygen'; install the package 'openssh-client'"));
    if (result.status() != 0) {
      throw new StoreException(failure + (result.output() + result.errors()).strip());
    }
  }
}
