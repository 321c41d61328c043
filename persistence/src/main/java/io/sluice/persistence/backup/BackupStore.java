package io.sluice.persistence.backup;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;

/** Where a node's backups are kept. It sees only encrypted bytes. */
public interface BackupStore {
  /** Stores a backup durably and returns its name. If this fails, no part of it is listed. */
  String save(Content content) throws IOException;

  /** The names of the backups, oldest first. */
  List<String> list() throws IOException;

  InputStream open(String name) throws IOException;

  /** Writes one backup. */
  interface Content {
    void writeTo(OutputStream output) throws IOException;
  }
}
