import { describeDrivers } from "./drivers.js";

describeDrivers({ zone: "Europe/Berlin", skippedTime: "2024-03-31 02:30:00" });
