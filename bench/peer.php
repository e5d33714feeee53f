<?php
// Times PHP's wddx extension on one packet, by the method of measure.js. Prints the seconds as JSON.
// Usage: php -d extension=wddx.so peer.php reads|writes PACKET_FILE JSON_FILE
// The second file is empty for a value that PHP cannot write.

function time_round(callable $work, float $duration): float
{
    $start = hrtime(true);
    $runs = 0;
    for ($batch = 1; (hrtime(true) - $start) / 1e9 < $duration; $batch = (int) ceil($runs / 4)) {
        $work($batch);
        $runs += $batch;
    }
    return (hrtime(true) - $start) / 1e9 / $runs;
}

function time_of(callable $work): float
{
    time_round($work, 0.4);
    $rounds = array_map(fn () => time_round($work, 0.1), range(1, 5));
    sort($rounds);
    return $rounds[2];
}

$packet = file_get_contents($argv[2]);
$value = json_decode(file_get_contents($argv[3]), true);
$isRight = $value === null
    ? wddx_deserialize($packet) !== null
    : wddx_deserialize($packet) == $value && wddx_deserialize(wddx_serialize_value($value)) == $value;
if (!$isRight) {
    fwrite(STDERR, "PHP's result is wrong.\n");
    exit(1);
}

echo json_encode(match (true) {
    $argv[1] === 'reads' => time_of(function ($times) use ($packet) {
        while ($times--) wddx_deserialize($packet);
    }),
    $value !== null => time_of(function ($times) use ($value) {
        while ($times--) wddx_serialize_value($value);
    }),
    default => null,
});
