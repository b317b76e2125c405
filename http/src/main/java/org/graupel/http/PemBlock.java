package org.graupel.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Set;

/** One {@code BEGIN}/{@code END} block of a PEM file. Text between blocks is commentary. */
record PemBlock(String label, String body) {
  private static final String BEGIN = "-----BEGIN ";
  private static final String DASHES = "-----";

  static List<PemBlock> read(Path file) throws IOException {
    return parse(Files.readString(file, ISO_8859_1));
  }

  static List<PemBlock> parse(String text) {
    List<PemBlock> blocks = new ArrayList<>();
    String label = null;
    StringBuilder body = new StringBuilder();
    for (String raw : text.lines().toList()) {
      // A byte-order mark may stand before the first line.
      String line = raw.replace("\u00ef\u00bb\u00bf", "").strip();
      if (line.startsWith(BEGIN) && line.substring(BEGIN.length()).endsWith(DASHES)) {
        label = line.substring(BEGIN.length(), line.length() - DASHES.length());
        body.setLength(0);
      } else if (label != null && line.startsWith("-----END ")) {
        blocks.add(new PemBlock(label, body.toString()));
        label = null;
      } else if (label != null) {
        body.append(line);
      }
    }
    return blocks;
  }

  boolean isCertificate() {
    return Set.of("CERTIFICATE", "X509 CERTIFICATE", "TRUSTED CERTIFICATE").contains(label);
  }

  /** The block's DER values; there is at least one. */
  List<Der> values() throws GeneralSecurityException {
    try {
      List<Der> values = Der.parseAll(Base64.getDecoder().decode(body));
      if (!values.isEmpty()) {
        return values;
      }
    } catch (IllegalArgumentException e) {
      // Reported below.
    }
    throw new GeneralSecurityException("a '" + label + "' block is not in base 64");
  }

  X509Certificate certificate() throws GeneralSecurityException {
    return (X509Certificate)
        CertificateFactory.getInstance("X.509")
            .generateCertificate(new ByteArrayInputStream(values().getFirst().encoded()));
  }
}
