import { Controller, Get, Patch, Post } from '@nestjs/common';
import { MapBody, MapHeaders, MapQuery, oneOf } from 'nestjs-mapto';
import { CarDto, EditTripDto, SearchDto, TraceDto, TrainDto, TripDto } from './trip.dto.js';

@Controller()
export class TripsController {
  @Post('trips')
  create(@MapBody() _trip: TripDto) {}

  @Patch('trips')
  edit(@MapBody() _changes: EditTripDto) {}

  @Post('vehicles')
  add(@MapBody(oneOf('kind', { car: CarDto, train: TrainDto })) _vehicle: CarDto | TrainDto) {}

  @Get('trips')
  search(@MapQuery() query: SearchDto, @MapHeaders() trace: TraceDto) {
    return { query, trace };
  }
}
