import { createMapper, MapField } from 'nestjs-mapto';
import { compare, type Result, timesHand } from '../measure.js';

// Small objects, where the cost of each object counts for more than that of its fields.

class Airport {
  code: string;
  city: string;
  elevation: number;
}
class Leg {
  number: string;
  seats: number;
  cost: number;
  airport: Airport;
}
class Trip {
  id: number;
  title: string;
  margin: number;
  legs: Leg[];
}

class AirportDto {
  @MapField() code: string;
  @MapField() city: string;
}
class LegDto {
  @MapField() number: string;
  @MapField() seats: number;
  @MapField() airport: AirportDto;
}
class TripDto {
  @MapField() id: number;
  @MapField() title: string;
  @MapField(() => [LegDto]) legs: LegDto[];
}

function makeLeg(id: number): Leg {
  const airport = Object.assign(new Airport(), { code: `A${id}`, city: 'Oslo', elevation: 208 });
  return Object.assign(new Leg(), { number: `L${id}`, seats: id % 90, cost: 40, airport });
}

function airportByHand(airport: Airport): AirportDto {
  const dto = new AirportDto();
  dto.code = airport.code;
  dto.city = airport.city;
  return dto;
}

function legByHand(leg: Leg): LegDto {
  const dto = new LegDto();
  dto.number = leg.number;
  dto.seats = leg.seats;
  dto.airport = airportByHand(leg.airport);
  return dto;
}

function tripByHand(trip: Trip): TripDto {
  const dto = new TripDto();
  dto.id = trip.id;
  dto.title = trip.title;
  dto.legs = trip.legs.map(legByHand);
  return dto;
}

export async function trips(): Promise<Result[]> {
  const rows = Array.from({ length: 100 }, (_, id) => {
    const legs = [0, 1, 2].map((leg) => makeLeg(id * 3 + leg));
    return Object.assign(new Trip(), { id, title: `Trip ${id}`, margin: 3, legs });
  });
  const mapper = createMapper();
  const time = await compare({
    hand: () => rows.map(tripByHand),
    mapto: () => mapper.map(rows, [TripDto]),
  });
  return [timesHand('100 trips with three legs and an airport each', time.mapto / time.hand, 1.1)];
}
