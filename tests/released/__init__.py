"""What each release promised, one folder a release. `freeze` writes a folder; nothing edits one."""
