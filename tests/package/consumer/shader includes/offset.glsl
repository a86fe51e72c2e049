const uint offset = 100;
