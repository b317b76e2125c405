package org.graupel.fetchers.spi;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.JsonWriter;

/**
 * A key that may have signed a commit.
 *
 * @param type as an input names it
 * @param key in base 64
 */
public record SshPublicKey(String type, String key) {
  private static final String USUAL_TYPE = "ssh-ed25519";

  /** OpenSSH's names for the types. */
  private static final Map<String, String> TYPES =
      Map.of(
          "ssh-dsa",
          "ssh-dss",
          "ssh-ecdsa",
          "ecdsa-sha2-nistp256",
          "ssh-ecdsa-sk",
          "sk-ecdsa-sha2-nistp256@openssh.com",
          "ssh-ed25519",
          "ssh-ed25519",
          "ssh-ed25519-sk",
          "sk-ssh-ed25519@openssh.com",
          "ssh-rsa",
          "ssh-rsa");

  public SshPublicKey {
    if (!TYPES.containsKey(type)) {
      throw new StoreException(
          "unknown SSH key type '"
              + type
              + "'; there are "
              + String.join(", ", new TreeSet<>(TYPES.keySet())));
    } else if (!key.matches("[A-Za-z0-9+/]+=*")) {
      throw new StoreException("a public key of type '" + type + "' is not in base 64");
    }
  }

  /** The keys in {@code publicKeys}, and then that in {@code publicKey}. */
  public static List<SshPublicKey> of(Input input) {
    Map<String, String> listed =
        JsonLeaves.of(input.text("publicKeys").orElse("[]"), "the attribute 'publicKeys'");
    List<SshPublicKey> keys = new ArrayList<>();
    for (String entry :
        listed.keySet().stream()
            .map(pointer -> pointer.replaceFirst("^(/[0-9]+)/.*", "$1"))
            .distinct()
            .toList()) {
      String key = listed.get(entry + "/key");
      if (key == null) {
        throw new StoreException("each entry of 'publicKeys' must be a set with a 'key'");
      }
      keys.add(new SshPublicKey(listed.getOrDefault(entry + "/type", USUAL_TYPE), key));
    }
    input
        .text("publicKey")
        .ifPresent(
            key -> keys.add(new SshPublicKey(input.text("keytype").orElse(USUAL_TYPE), key)));
    return keys;
  }

  /** Its line in OpenSSH's list of allowed signers. */
  public String allowedSigner() {
    return "* " + TYPES.get(type) + " " + key + "\n";
  }

  public String toJson() {
    return JsonWriter.compact(Map.of("key", key, "type", type));
  }
}
